# One image for every role of `pipewarden serve`. docs/installing.md has the details.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/pipewarden \
    && /opt/pipewarden/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim-bookworm
# The client is for `backup` and `restore`, and must be no older than the server in docker-compose.yml.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home pipewarden \
    && install --directory --owner pipewarden --mode 700 /backups /home/pipewarden/.cache
COPY --from=build /opt/pipewarden /opt/pipewarden
ENV PATH=/opt/pipewarden/bin:$PATH
USER 10001
WORKDIR /home/pipewarden
EXPOSE 8000
ENTRYPOINT ["pipewarden"]
CMD ["serve", "web", "--host", "0.0.0.0"]
