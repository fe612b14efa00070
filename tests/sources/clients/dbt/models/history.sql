{{ config(materialized='incremental', incremental_strategy='append') }}
select id, amount, batch from {{ source('shop', 'orders') }}
{% if is_incremental() %} where batch > (select max(batch) from {{ this }}) {% endif %}
