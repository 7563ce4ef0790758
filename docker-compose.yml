# The three secrets have no default: put them in .env, as docs/installing.md shows.
name: pipewarden

x-role: &role
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    DATABASE_URL: postgis://pipewarden:${POSTGRES_PASSWORD:?set it in .env}@database/pipewarden
    REDIS_URL: redis://redis:6379/0
    PIPEWARDEN_SECRET_KEY: ${PIPEWARDEN_SECRET_KEY:?set it in .env}
    PIPEWARDEN_ADMIN_PASSWORD: ${PIPEWARDEN_ADMIN_PASSWORD:?set it in .env}
  depends_on:
    migrate: { condition: service_completed_successfully }

x-worker: &worker
  <<: *role
  stop_grace_period: 1m
  volumes:
    - compiled:/home/pipewarden/.cache
  healthcheck:
    test:
      - CMD-SHELL
      - celery --broker "$$REDIS_URL" inspect ping --timeout 10 --destination "worker@$$(hostname)"
    interval: 1m
    timeout: 30s
    start_period: 1m

services:
  database:
    image: postgis/postgis:15-3.5
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=256MB, -c, work_mem=16MB, -c, random_page_cost=1.1]
    shm_size: 512mb
    environment:
      POSTGRES_USER: pipewarden
      POSTGRES_DB: pipewarden
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new database listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pipewarden]
      interval: 5s
      start_period: 2m

  redis:
    image: redis:7.2-alpine
    restart: unless-stopped
    # It holds nothing that cannot be rebuilt.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *role
    command: [serve, migrate]
    restart: "no"
    volumes:
      - backups:/backups
    depends_on:
      database: { condition: service_healthy }
      redis: { condition: service_healthy }

  web:
    <<: *role
    command: [serve, web, --host, 0.0.0.0]
    ports:
      - ${PIPEWARDEN_LISTEN:-127.0.0.1:8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get("http://127.0.0.1:8000/api/v1/health/", timeout=10, trust_env=False).raise_for_status()
      interval: 15s
      timeout: 15s
      start_period: 1m

  worker-short:
    <<: *worker
    command: [serve, worker, --queue, short, --name, worker]

  worker-long:
    <<: *worker
    command: [serve, worker, --queue, long, --name, worker]

  scheduler:
    <<: *role
    command: [serve, scheduler]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import httpx; exit(not httpx.get("http://web:8000/api/v1/health/", headers=dict(Host="127.0.0.1"), timeout=10, trust_env=False).json()["scheduler"])
      interval: 1m
      timeout: 15s
      start_period: 1m

volumes:
  database:
  backups:
  compiled:
