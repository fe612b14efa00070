name: shop
version: '1.0'
profile: shop
flags:
  send_anonymous_usage_stats: false
  version_check: false
models:
  shop:
    +persist_docs: { relation: true, columns: true }
