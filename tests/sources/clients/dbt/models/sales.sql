{{ config(materialized='view') }}
select o.id, r.name as region, o.amount
from {{ source('shop', 'orders') }} o join {{ ref('regions') }} r on r.id = o.region
