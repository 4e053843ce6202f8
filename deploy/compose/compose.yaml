# Run ./make-env once, then: docker compose up --build
# Settings go in config/keyturn.yaml, and those that are secret in secrets.env.
name: keyturn

x-keyturn: &keyturn
  build: {context: ../.., dockerfile: deploy/Dockerfile}
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on: [postgres, redis]
  extra_hosts: ["host.docker.internal:host-gateway"]
  env_file: [{path: secrets.env, required: false}]
  environment:
    KEYTURN_CONFIG: /etc/keyturn/keyturn.yaml
    KEYTURN_SECRET: ${KEYTURN_SECRET:?run ./make-env}
    KEYTURN_DATABASE_URL: postgresql://keyturn:${POSTGRES_PASSWORD:?run ./make-env}@postgres/keyturn
    KEYTURN_REDIS_URL: redis://:${REDIS_PASSWORD:?run ./make-env}@redis
    KEYTURN_UPSTREAMS__DEFAULT__URL: ${UPSTREAM:?run ./make-env}

services:
  gateway:
    <<: *keyturn
    command: [gateway]
    # Loopback until there is TLS. Docker's published ports bypass the host's firewall.
    ports: ["127.0.0.1:8700:8700"]
    # The folder, because a mounted file goes stale when an editor replaces it.
    volumes: ["./config:/etc/keyturn:ro"]
    stop_grace_period: 45s

  admin:
    <<: *keyturn
    command: [admin]
    ports: ["127.0.0.1:8701:8701"]
    volumes: ["./config:/etc/keyturn:ro", "admin:/data"]

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: keyturn
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run ./make-env}
    volumes: ["postgres:/var/lib/postgresql/data"]

  redis:
    image: valkey/valkey:8-alpine
    restart: unless-stopped
    # Nothing in it needs saving: counts are restored from PostgreSQL.
    command: [valkey-server, --save, "", --requirepass, "${REDIS_PASSWORD:?run ./make-env}"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run ./make-env}
    volumes:
      - ./grafana-datasource.yml:/etc/grafana/provisioning/datasources/keyturn.yml:ro
      - ./grafana-dashboards.yml:/etc/grafana/provisioning/dashboards/keyturn.yml:ro
      - ../monitoring/dashboard.json:/etc/grafana/dashboards/keyturn.json:ro
      - grafana:/var/lib/grafana

volumes:
  admin:
  postgres:
  prometheus:
  grafana:
