# From the repository's root: docker build -f deploy/Dockerfile -t keyturn .
FROM python:3.11-slim AS build
COPY pyproject.toml constraints.txt README.md /src/
COPY gateway /src/gateway
COPY admin_api /src/admin_api
RUN python -m venv /opt/keyturn \
 && /opt/keyturn/bin/pip install --no-cache-dir -c /src/constraints.txt '/src[otel]'

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home keyturn && install -d -o keyturn -m 700 /data
COPY --from=build /opt/keyturn /opt/keyturn
ENV PATH=/opt/keyturn/bin:$PATH \
    KEYTURN_DATA_DIR=/data \
    KEYTURN_LISTEN=0.0.0.0:8700 \
    KEYTURN_ADMIN_LISTEN=0.0.0.0:8701 \
    KEYTURN_OPS_LISTEN=0.0.0.0:8702
# By number, so that Kubernetes can tell that it is not root.
USER 10001
VOLUME /data
EXPOSE 8700 8701 8702
# Not urllib, which would send the check to the http_proxy that Docker may set in a container.
HEALTHCHECK --interval=10s --start-period=30s \
    CMD ["python", "-c", "import http.client, sys; it = http.client.HTTPConnection('127.0.0.1', 8702); it.request('GET', '/readyz'); sys.exit(it.getresponse().status != 200)"]
ENTRYPOINT ["keyturn"]
CMD ["up"]
