# Thetis as services. docs/deployment.md explains the variables; `npm run cluster` runs this file without Docker.

x-thetis: &thetis
  build: .
  init: true
  restart: unless-stopped
  # Longer than --drain-timeout, so that running statements can finish.
  stop_grace_period: 40s
  expose: [8030, 9020]
  healthcheck:
    test: [CMD, node, bin/health.js]
    interval: 10s
    timeout: 5s
    start_period: 60s

x-settings: &settings
  THETIS_DATA_DIR: /var/lib/thetis
  THETIS_HOST: 0.0.0.0
  THETIS_HTTP_PORT: '8030'
  THETIS_RPC_PORT: '9020'
  THETIS_CATALOG_ADDRESS: catalog-svc:9020
  THETIS_CLUSTER_SECRET: ${THETIS_CLUSTER_SECRET:?see docs/deployment.md}
  THETIS_REDIS_URL: redis://:${REDIS_PASSWORD:?see docs/deployment.md}@redis:6379

x-store-check: &store-check
  interval: 5s
  timeout: 5s
  start_period: 60s

# The services start in any order. Their `depends_on` makes callers stop before those they call.
services:
  gateway:
    <<: *thetis
    command: [start, gateway]
    environment:
      <<: *settings
      THETIS_MYSQL_PORT: '9030'
    ports:
      - '127.0.0.1:${THETIS_MYSQL_PORT:-9030}:9030'
      - '127.0.0.1:${THETIS_HTTP_PORT:-8030}:8030'
    volumes:
      - gateway:/var/lib/thetis
    depends_on: [load-svc, stats-svc, mix-worker, computation-worker]

  catalog-svc:
    <<: *thetis
    command: [start, catalog-svc]
    environment:
      <<: *settings
      THETIS_METADATA_URL: postgresql://thetis:${POSTGRES_PASSWORD:?see docs/deployment.md}@postgres:5432/thetis
      THETIS_SECRET_KEY: ${THETIS_SECRET_KEY:?see docs/deployment.md}
    volumes:
      - catalog-svc:/var/lib/thetis
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }

  load-svc:
    <<: *thetis
    command: [start, load-svc]
    environment: *settings
    volumes:
      - load-svc:/var/lib/thetis
    depends_on: [mix-worker]

  stats-svc:
    <<: *thetis
    command: [start, stats-svc]
    environment: *settings
    volumes:
      - stats-svc:/var/lib/thetis
    depends_on: [mix-worker]

  mix-worker:
    <<: *thetis
    command: [start, scan-workers, --role, mix]
    environment: *settings
    volumes:
      - mix-worker:/var/lib/thetis
    depends_on: [catalog-svc]

  computation-worker:
    <<: *thetis
    command: [start, scan-workers, --role, computation]
    environment: *settings
    deploy:
      replicas: ${COMPUTATION_WORKERS:-1}
    volumes:
      # Without a name, so that each replica has its own.
      - /var/lib/thetis
    depends_on: [catalog-svc]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: thetis
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?see docs/deployment.md}
      POSTGRES_DB: thetis
    expose: [5432]
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck: &postgres-check
      <<: *store-check
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, '5432']

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --requirepass, '${REDIS_PASSWORD:?see docs/deployment.md}']
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?see docs/deployment.md}
    expose: [6379]
    volumes:
      - redis:/data
    healthcheck:
      <<: *store-check
      test: [CMD, redis-cli, -e, -h, 127.0.0.1, -p, '6379', ping]

  sample-postgres:
    profiles: [samples]
    image: postgres:15
    environment:
      POSTGRES_USER: sample
      POSTGRES_PASSWORD: ${SAMPLE_PASSWORD:?see docs/deployment.md}
      POSTGRES_DB: hire
    ports:
      - '127.0.0.1:${SAMPLE_POSTGRES_PORT:-5433}:5432'
    volumes:
      - sample-postgres:/var/lib/postgresql/data
      - ./tools/cluster/samples/postgresql.sql:/docker-entrypoint-initdb.d/sample.sql:ro
    healthcheck: *postgres-check

  sample-mariadb:
    profiles: [samples]
    image: mariadb:10.11
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: 'yes'
      MARIADB_USER: sample
      MARIADB_PASSWORD: ${SAMPLE_PASSWORD:?see docs/deployment.md}
      MARIADB_DATABASE: hire
    ports:
      - '127.0.0.1:${SAMPLE_MARIADB_PORT:-3307}:3306'
    volumes:
      - sample-mariadb:/var/lib/mysql
      - ./tools/cluster/samples/mariadb.sql:/docker-entrypoint-initdb.d/sample.sql:ro
    healthcheck:
      <<: *store-check
      test: [CMD, mariadb-admin, --no-defaults, -h, 127.0.0.1, -P, '3306', ping]

volumes:
  gateway:
  catalog-svc:
  load-svc:
  stats-svc:
  mix-worker:
  postgres:
  redis:
  sample-postgres:
  sample-mariadb:
