{{ config(materialized='table', duplicate_key=['orders'], distributed_by=['orders'], buckets=1, replication_num=1) }}
select count(*) as orders, region, sum(amount) as amount from {{ ref('sales') }} group by region
