{{ config(
    materialized='incremental', incremental_strategy='append', duplicate_key=['opened'], distributed_by=['id'],
    partition_by=['opened'], partition_type='RANGE',
    partition_by_init=["PARTITION early VALUES LESS THAN ('2021-01-01')", "PARTITION late VALUES LESS THAN ('2022-01-01')"]
) }}
select opened, id from {{ ref('regions') }} where id = {{ var('batch') }}
