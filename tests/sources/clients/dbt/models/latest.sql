{{ config(materialized='incremental', incremental_strategy='insert_overwrite', unique_key=['id'], distributed_by=['id']) }}
select id, amount from {{ source('shop', 'orders') }} where batch = {{ var('batch') }}
