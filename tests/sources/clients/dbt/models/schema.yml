sources:
  - name: shop
    tables: [{ name: orders }, { name: samples }]
models:
  - name: totals
    description: Sales by region
  - name: latest
    data_tests:
      - unique: { arguments: { column_name: id } }
