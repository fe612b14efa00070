{{ config(materialized='incremental', unique_key=['id'], distributed_by=['id']) }}
select * from {{ source('shop', 'samples') }} where (id = 1) = ({{ var('batch') }} = 1)
