shop:
  target: local
  outputs:
    local:
      type: doris
      host: 127.0.0.1
      port: "{{ env_var('THETIS_PORT') | as_number }}"
      username: root
      schema: marts
