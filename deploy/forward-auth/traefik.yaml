# Traefik's dynamic configuration. Keyturn needs:
#   trusted_proxies: [127.0.0.1]
#   forward_auth: {source: x-forwarded}
http:
  routers:
    llm:
      rule: Host(`llm.example.com`)
      middlewares: [keyturn, remove-key]
      service: llm
  middlewares:
    keyturn:
      forwardAuth:
        address: http://127.0.0.1:8700/_keyturn/auth
        # When true, a client could name another method and path than the one that it calls.
        trustForwardHeader: false
        authResponseHeaders: [Authorization]
    remove-key:
      headers:
        customRequestHeaders: {X-API-Key: "", apikey: "", api-key: "", Sec-WebSocket-Protocol: ""}
  services:
    llm:
      loadBalancer:
        servers: [{url: "http://127.0.0.1:8000"}]
