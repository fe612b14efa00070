import { byteSize, flag, fraction, integer, text, type VariableDefinition } from './definition';

const ON = `agg_shuffle_use_parent_key enable_adaptive_pipeline_task_serial_read_on_limit enable_adaptive_scan
  enable_add_index_for_new_data enable_auto_analyze enable_auto_analyze_internal_catalog
  enable_binary_search_filtering_partitions enable_bucket_shuffle_join enable_bucketed_hash_agg
  enable_common_expr_pushdown enable_common_expr_pushdown_for_inverted_index enable_condition_cache
  enable_cooldown_replica_affinity enable_count_on_index_pushdown enable_count_push_down_for_external_table
  enable_cte_materialize enable_decoupled_runtime_filter enable_distinct_streaming_aggregation
  enable_dml_materialized_view_rewrite enable_eliminate_sort_node enable_expr_zonemap_filter
  enable_ext_func_pred_pushdown enable_fallback_on_missing_inverted_index enable_fast_analyze_into_values
  enable_file_scanner_v2 enable_group_commit_full_prepare enable_inverted_index_query enable_inverted_index_query_cache
  enable_inverted_index_searcher_cache enable_inverted_index_wand_query enable_jdbc_cast_predicate_push_down
  enable_left_semi_direct_return_opt enable_local_exchange enable_local_exchange_before_agg enable_local_merge_sort
  enable_local_shuffle enable_local_shuffle_planner enable_match_without_inverted_index
  enable_materialized_view_union_rewrite enable_memtable_on_sink_node enable_nereids_distribute_planner
  enable_nereids_dml enable_nereids_dml_with_pipeline enable_nereids_planner enable_nereids_timeout
  enable_new_shuffle_hash_method enable_no_need_read_data_opt enable_orc_filter_by_min_max
  enable_orc_lazy_materialization enable_page_cache enable_parallel_result_sink enable_parallel_scan
  enable_parquet_file_page_cache enable_parquet_filter_by_bloom_filter enable_parquet_filter_by_min_max
  enable_parquet_lazy_materialization enable_partition_topn enable_pipeline_engine enable_pipeline_x_engine
  enable_projection enable_prune_nested_column enable_push_down_no_group_agg enable_reserve_memory
  enable_rewrite_element_at_to_slot enable_rpc_opt_for_pipeline enable_runtime_filter_partition_prune
  enable_runtime_filter_prune enable_segment_limit_pushdown enable_server_side_prepared_statement
  enable_share_hash_table_for_broadcast_join enable_shared_exchange_sink_buffer enable_short_circuit_query
  enable_shuffle_key_prune enable_snapshot_point_query enable_stats enable_sync_runtime_filter_size
  enable_two_phase_read_opt enable_unified_load enable_use_hybrid_sort enable_vectorized_engine
  expand_runtime_filter_by_inner_join fetch_hive_row_count_sync forward_to_master ignore_storage_data_distribution`;

const OFF = `bypass_workload_group debug_skip_fold_constant default_variant_enable_typed_paths_to_sparse
  delete_without_partition disable_colocate_plan disable_empty_partition_prune disable_join_reorder
  disable_streaming_preaggregations dump_nereids_memo enable_agg_spill enable_aggregate_cse
  enable_analyze_complex_type_column enable_broadcast_join_force_passthrough enable_bushy_tree
  enable_compress_materialize enable_cost_based_join_reorder enable_distinct_streaming_agg_force_passthrough
  enable_dphyp_optimizer enable_dphyp_trace enable_expr_trace enable_fallback_to_original_planner
  enable_fold_constant_by_be enable_force_spill enable_function_pushdown enable_hbo_info_collection
  enable_hbo_optimization enable_hive_sql_cache enable_join_spill enable_left_zig_zag
  enable_local_exchange_before_streaming_agg enable_materialized_view_nest_rewrite enable_nereids_trace
  enable_ordered_scan_range_locations enable_partition_analyze enable_prefer_cached_rowset
  enable_prepared_stmt_audit_log enable_profile enable_pushdown_minmax_on_unique enable_pushdown_string_minmax
  enable_query_cache enable_save_statistics_sync_job enable_schema_scan_from_master_fe enable_shared_scan
  enable_single_distinct_column_opt enable_single_replica_insert enable_sort_spill enable_spill enable_sql_cache
  enable_streaming_agg_hash_join_force_passthrough enable_strict_consistency_dml enable_strong_consistency_read
  enable_virtual_slot_for_cse fallback_other_replica_when_fixed_corrupt
  forbid_unknown_col_stats force_jni_scanner force_sample_analyze force_to_local_shuffle inverted_index_compatible_read
  is_report_success optimize_index_scan_parallelism query_cache_force_refresh runtime_filter_wait_infinitely
  skip_prune_predicate topn_lazy_materialization_using_index use_one_phase_agg_for_group_concat_with_order
  use_rf_default use_serial_exchange`;

/** Doris reads -1 or 0 as "choose for me" in most. */
const COUNTS = {
  adaptive_pipeline_task_serial_read_on_limit: 10_000,
  agg_phase: 0,
  auto_analyze_table_width_threshold: 300,
  auto_profile_threshold_ms: -1,
  batch_size: 4064,
  be_number_for_test: -1,
  broadcast_row_count_limit: 30_000_000,
  broker_load_batch_size: 16_352,
  bucketed_agg_max_group_keys: 0,
  bucketed_agg_min_input_rows: 100_000,
  colocate_max_parallel_num: 128,
  cpu_resource_limit: -1,
  cte_inline_mode: 0,
  data_queue_max_blocks: 1,
  decompose_repeat_shuffle_index_in_max_group: -1,
  default_variant_max_sparse_column_statistics_size: 10_000,
  default_variant_max_subcolumns_count: 0,
  default_variant_sparse_hash_shard_count: 0,
  dml_plan_retry_times: 3,
  dphyper_limit: 1000,
  enable_visitor_rewriter_depth_threshold: 100,
  external_agg_partition_bits: 5,
  file_split_size: 0,
  generate_stats_factor: 5,
  hot_value_collect_count: 10,
  huge_table_default_sample_rows: 4_194_304,
  in_list_value_count_threshold: 10,
  inline_cte_referenced_threshold: 1,
  insert_visible_timeout_ms: 60_000,
  inverted_index_conjunction_opt_threshold: 1000,
  inverted_index_skip_threshold: 50,
  join_order_time_limit: 1000,
  load_stream_per_node: 2,
  local_exchange_free_blocks_limit: 4,
  materialized_view_relation_mapping_max_count: 8,
  materialized_view_rewrite_duration_threshold_ms: 1000,
  materialized_view_rewrite_success_candidate_num: 3,
  max_column_reader_num: 20_000,
  max_file_scanners_concurrency: 16,
  max_instance_num: 64,
  max_join_number_bushy_tree: 8,
  max_join_number_of_reorder: 63,
  max_pushdown_conditions_per_column: -1,
  max_scan_key_num: -1,
  max_scanners_concurrency: 0,
  max_table_count_use_cascades_join_reorder: 10,
  memo_max_group_expression_size: 10_000,
  min_file_scanners_concurrency: 1,
  min_scan_scheduler_concurrency: 0,
  min_scanners_concurrency: 1,
  minimum_operator_memory_required_kb: 1000,
  multi_distinct_strategy: 0,
  nereids_timeout_second: 30,
  nth_optimized_plan: 1,
  num_files_in_batch_mode: 1024,
  num_partitions_in_batch_mode: 1024,
  num_scanner_threads: 0,
  parallel_exchange_instance_num: -1,
  parallel_fragment_exec_instance_num: 8,
  parallel_pipeline_task_num: 0,
  parallel_prepare_threshold: 32,
  parallel_scan_max_scanners_count: 0,
  parallel_scan_min_rows_per_scanner: 2_097_152,
  parallel_sync_analyze_task_num: 2,
  partition_pruning_expand_threshold: 10,
  partition_topn_max_partitions: 1024,
  partition_topn_pre_partition_rows: 1000,
  partitioned_hash_agg_rows_threshold: 0,
  partitioned_hash_join_rows_threshold: 0,
  profile_level: 1,
  query_cache_entry_max_rows: 500_000,
  query_slot_count: 1,
  rewrite_or_to_in_predicate_threshold: 2,
  runtime_bloom_filter_max_size: 67_108_864,
  runtime_bloom_filter_min_size: 1_048_576,
  runtime_bloom_filter_size: 2_097_152,
  runtime_filter_max_in_num: 1024,
  runtime_filter_wait_time_ms: 1000,
  runtime_filters_max_num: 10,
  send_batch_parallelism: 1,
  skew_rewrite_agg_bucket_num: 1024,
  skew_rewrite_join_salt_explode_factor: 0,
  spill_aggregation_partition_count: 32,
  spill_hash_join_partition_count: 32,
  table_stats_health_threshold: 90,
  topn_lazy_materialization_threshold: 1024,
  topn_opt_limit_threshold: 1024,
  use_fix_replica: -1,
};

const SIZES = {
  exchange_multi_blocks_byte_size: 262_144,
  exec_mem_limit: 2 * 1024 ** 3,
  external_agg_bytes_threshold: 0,
  external_sort_bytes_threshold: 0,
  full_sort_max_buffered_bytes: 67_108_864,
  huge_table_lower_bound_size_in_bytes: 0,
  load_mem_limit: 0,
  low_memory_mode_buffer_limit: 33_554_432,
  max_msg_size_of_result_receiver: 104_857_600,
  min_revocable_mem: 32 * 1024 ** 2,
  preferred_block_size_bytes: 8_388_608,
  query_cache_entry_max_bytes: 5_242_880,
  scan_queue_mem_limit: 107_374_182,
  spill_buffer_size_bytes: 8_388_608,
  spill_min_revocable_mem: 32 * 1024 ** 2,
  spill_streaming_agg_mem_limit: 256 * 1024 ** 2,
};

const FRACTIONS = {
  auto_broadcast_join_threshold: 0.8,
  broadcast_hashtable_mem_limit_percentage: 0.2,
  broadcast_right_table_scale_factor: 0,
  cbo_cpu_weight: 1,
  cbo_mem_weight: 1,
  cbo_net_weight: 1.5,
  global_partition_topn_threshold: 100,
  hot_value_threshold: 0.1,
  left_semi_or_anti_probe_factor: 0.05,
  max_scan_mem_ratio: 0.3,
  nereids_cbo_penalty_factor: 0.7,
  skew_value_threshold: 10,
  topn_filter_ratio: 0.5,
};

const TEXTS = {
  auto_analyze_end_time: '23:59:59',
  auto_analyze_start_time: '00:00:00',
  detail_shape_nodes: '',
  disable_nereids_expression_rules: '',
  disable_nereids_rules: '',
  enable_nereids_rules: '',
  file_cache_base_path: 'random',
  force_sort_algorithm: '',
  fragment_transmission_compression_codec: 'none',
  ignore_shape_nodes: '',
  nereids_trace_event_mode: 'all',
  pre_materialized_view_rewrite_strategy: 'TRY_IN_RBO',
  prefer_join_method: 'broadcast',
  runtime_filter_mode: 'GLOBAL',
  runtime_filter_type: 'IN_OR_BLOOM_FILTER,MIN_MAX',
  session_context: '',
};

type Entry = readonly [string, VariableDefinition];

const flags = (names: string, initial: boolean): Entry[] => names.split(/\s+/).map((name) => [name, flag(initial)]);

function each<Value>(defaults: Record<string, Value>, define: (initial: Value) => VariableDefinition): Entry[] {
  return Object.entries(defaults).map(([name, initial]) => [name, define(initial)]);
}

/** Doris's variables that steer its planner and its backends and never change a result. They are kept, to no effect. */
export const TUNING_VARIABLES: ReadonlyMap<string, VariableDefinition> = new Map([
  ...flags(ON, true),
  ...flags(OFF, false),
  ...each(COUNTS, (initial) => integer(initial, -1)),
  ...each(SIZES, byteSize),
  ...each(FRACTIONS, fraction),
  ...each(TEXTS, (initial) => text(initial)),
]);
