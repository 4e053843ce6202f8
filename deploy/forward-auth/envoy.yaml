# An entry for `http_filters`, before the router. `keyturn` is a cluster that leads to the gateway.
# Set `use_remote_address: true` on the connection manager, and on the route:
#   request_headers_to_remove: [x-api-key, apikey, api-key, sec-websocket-protocol]
# Keyturn needs:
#   trusted_proxies: [127.0.0.1]
#   forward_auth: {source: path}
name: envoy.filters.http.ext_authz
typed_config:
  "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
  allowed_headers:
    patterns:
      - {exact: x-api-key}
      - {exact: apikey}
      - {exact: api-key}
      - {exact: origin}
      - {exact: referer}
      - {exact: x-forwarded-for}
      - {exact: sec-websocket-key}
  http_service:
    server_uri: {uri: "http://127.0.0.1:8700", cluster: keyturn, timeout: 5s}
    path_prefix: /_keyturn/auth
    authorization_response:
      allowed_upstream_headers:
        patterns: [{exact: authorization}]
