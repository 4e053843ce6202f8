# Every Keyturn setting. Values shown are the defaults, but for the upstream's url.
# A line that starts with "#:" is an optional setting: remove those two characters and the space.
#
#   keyturn check --config config.yaml
#   keyturn up --config config.yaml
#
# A flag beats a variable, and a variable beats this file. Any setting can be a variable:
# KEYTURN_STALE_GRACE, KEYTURN_UPSTREAMS__DEFAULT__URL, KEYTURN_TRUSTED_PROXIES=10.0.0.0/8,::1.
# A secret can be read from a file: KEYTURN_SECRET_FILE=/run/secrets/keyturn.
# Durations read like 30s, 15m or 90 days, and sizes like 64KB or 2GB (powers of 1024).
# Relative paths start from the working directory.

# Where clients call. Use 0.0.0.0:8700 to take calls from other machines, or [::]:8700 for IPv6 too.
listen: 127.0.0.1:8700
# The admin app. Keep it off the public network.
admin_listen: 127.0.0.1:8701
# /metrics, /healthz and /readyz, which take no key. Unset: port 8702, or 8703 for `keyturn admin`.
#: ops_listen: 127.0.0.1:8702
# The gateway's address as clients see it, for the console's examples. Unset: the console's own host,
# with the port of `listen`.
#: public_url: https://llm.example.com
# The admin app's address as people see it, for invitations and for company sign-in.
#: admin_public_url: https://keys.example.com
# Gateway processes on the one port, for `keyturn gateway`. One for each core. More than 1 needs Redis.
workers: 1

# HTTPS for the gateway and for the admin app. Without it, keys cross the network in the clear.
# Leave key_file out if cert_file holds the key too.
#: tls:
#:   cert_file: gateway.crt
#:   key_file: gateway.key
#: admin_tls:
#:   cert_file: admin.crt
#:   key_file: admin.key

# Holds the SQLite database and the master secret. It is made readable by its owner alone.
data_dir: keyturn-data
# For a fleet: see docs/fleet.md. Unset, data is kept in SQLite. Takes libpq's options, such as ?sslmode=verify-full.
#: database_url: postgresql://keyturn:password@db.internal/keyturn
# false for PgBouncer in transaction mode, unless its max_prepared_statements is on.
prepared_statements: true
# For a fleet: Redis or Valkey. Unset, each gateway counts limits on its own. rediss is over TLS.
#   redis://[user:password@]host:6379/0
#   redis+sentinel://[user:password@]host:26379,host:26379/service[/0][?sentinel_password=…]
#   redis+cluster://[user:password@]host:6379,host:6379
#: redis_url: redis://cache.internal:6379/0

# The master secret, 32 characters or more: `openssl rand -hex 32`. Keys are hashed and signing keys
# encrypted under it, so a backup is useless without it. Needed with database_url; otherwise one is
# made in data_dir.
#: secret: replace-this-with-32-or-more-random-characters
# Earlier master secrets. Keys made under them keep working, and move to `secret` when next used.
#: previous_secrets: [the-master-secret-that-was-used-before]
# Keep an encrypted copy of each new key's secret, which an admin can reveal. Then the database and
# the master secret together give away every such key.
keep_encrypted_secrets: false
# How long a login to the console or the admin API lasts.
login_lifetime: 8h
# An admin key of your own choosing, in place of the one made at first start. Each value makes a key
# once: a revoked one stays revoked.
#: admin_key: gw_live_replace-this-with-32-or-more-random-characters

# The environments whose keys this gateway takes.
environments: [live, test, staging, dev]
# Load balancers whose X-Forwarded-For is believed. Anything listed here can claim any address.
trusted_proxies: []

# The one named `default`, or the only one, serves the built-in routes, unless another has a call's model.
upstreams:
  default:
    # http://, https:// or unix:///path/to.sock. A path is put before each request's. A version at
    # its end, such as /v1 or /v4, takes the place of the /v1 that clients send. A list is replicas,
    # which share the calls.
    url: http://localhost:11434
    # Names and * patterns that it serves, or auto to ask its servers. Unset: calls do not come here
    # for their model, but the default upstream gets every model that no other claims.
    #: models: auto
    # Probed when there is a choice of servers. Unset: the list of models.
    #: health_path: /health
    # Model calls in flight on each server, from each gateway. The rest wait, and their owners get
    # equal time. Too low leaves a GPU idle; too high lets one script fill its own queue.
    #: max_concurrent: 8
    # How long a call may wait for that. Past it: 503.
    queue_timeout: 60s
    # In place of llm.include_usage.
    #: include_usage: never
    # Where a key's max_output_tokens goes in a chat call: max_tokens or max_completion_tokens.
    # Unset: the second for the providers openai and azure, and otherwise the first.
    #: output_cap_field: max_tokens
    # Edits to the body of each call that runs a model. A dot leads into an object.
    #: fields:
    #:   # Whatever the client sent.
    #:   set: {store: false}
    #:   # If the client sent none.
    #:   default: {options.num_ctx: 8192}
    #:   drop: [keep_alive]
    # Sets vLLM's cache_salt for each owner or project, so that nobody can time another's cached
    # prompt. They then share no cache, which costs speed.
    #: isolate_cache: owner
    # What replaces the client's key: jwt, static (the `credential`) or none.
    auth: jwt
    # The header that carries it. In Authorization, "Bearer " goes before a value with no scheme.
    header: Authorization
    # The token's `aud`. Unset: the upstream's name.
    #: audience: default
    # The built-in routes also stand under this path, and come to this upstream without it.
    #: prefix: /local
    # Pass on a browser's Origin header. Off, because Ollama answers an unknown one with 403.
    keep_origin: false
    # Reach an https:// server through HTTPS_PROXY, unless it is on loopback or in NO_PROXY.
    use_proxy: true
    # Time to connect, TLS included.
    connect_timeout: 10s
    # From the end of the request to the head of the answer. Long: a plain completion is silent
    # until it is whole.
    response_timeout: 10m
    # The longest silence in a stream, an upload or a WebSocket. There is no limit on the total.
    idle_timeout: 10m
    # How long an unused socket is kept. Keep it under the upstream's own (5s in uvicorn and vLLM),
    # or calls will meet closing sockets. 0 opens a new one for each call.
    keepalive_timeout: 4s
  #: provider:
  #:   url: https://llm.internal/v1
  #:   auth: static
  #:   credential: the-upstreams-own-key
  #:   # Whose public prices apply, by its name in genai-prices: openai, anthropic, google and others.
  #:   provider: openai
  #:   # For this upstream alone. They beat the global ones.
  #:   prices:
  #:     small:
  #:       per_call: 0.01
  #:   # For a model that nothing else prices, such as one that was released yesterday.
  #:   fallback_price:
  #:     input: 5
  #:     output: 25
  #:   # false takes any certificate, so anyone on the path can read the traffic.
  #:   verify: true
  #:   # Trust this authority in place of the system's.
  #:   ca_file: internal-ca.crt
  #:   # A client certificate, for an upstream that asks for one.
  #:   cert_file: client.crt
  #:   key_file: client.key

# Names, or * patterns, for models. The targets are tried in order, each only if those before it
# did no work.
#: aliases:
#:   smart:
#:     - upstream: default
#:       model: org/big
#:       # After this long in the queue, a call goes on to the next target. Unset: it never does.
#:       max_wait: 5s
#:     - upstream: provider
#:       model: small

# By name or pattern, for a million tokens. They beat a provider's. A model with no price cannot be
# called under a budget.
#: prices:
#:   org/*:
#:     input: 0.40
#:     output: 1.60
#:     # Unset: the same as input.
#:     cached_input: 0.10
#:     cache_write: 0.50
#:   # Or for a call, for each image, or both. Images and audio need one of these.
#:   painter:
#:     per_call: 0.01
#:     per_image: 0.04
# Nothing is converted, and an amount that names another currency is refused. Providers' public
# prices apply only under USD.
currency: USD

# Where the admin app sends events. See docs/webhooks.md.
#: webhooks:
#:   - url: https://ops.example.com/keyturn
#:     # Signs each event: `echo whsec_$(openssl rand -base64 32)`. Slack needs none.
#:     secret: whsec_ReplaceThisWithRandomBytesInBase64
#:     # Names and patterns. Unset: all but key.unusual.
#:     events: [budget.*, key.expiring]
#:     # standard (Standard Webhooks) or slack.
#:     format: standard

# Tried in order, before the built-in routes.
#: routes:
#:     # Exact, with {name} for one segment, or ending in * for all that follows.
#:   - path: /reports/{id}/*
#:     # Unset: all. GET includes HEAD and WebSocket handshakes; WEBSOCKET is handshakes alone.
#:     methods: [GET, POST]
#:     # Unset: the default upstream or, on a built-in path, the one with the call's model.
#:     upstream: provider
#:     # Any name, built-in or new. Unset: other.
#:     scope: reports
#:     # read or write. Unset: GET and HEAD read, the rest write, and a WebSocket needs both.
#:     action: read
#:     # By name or id. Keys of other projects are refused.
#:     project: finance
#:     # The API that it speaks, for model and token rules: chat, messages, responses, ollama,
#:     # llama.cpp, embeddings or mcp; none if no model is involved. Unset: known by its path, or else a
#:     # key with `models` must name one in any body, and only reported tokens are counted.
#:     like: none
#:   - path: /health
#:     # No key, no limits and no token. A static credential is still added.
#:     public: true

# deny, or allow: forward what no route lists, under the scope `other`. That opens whatever else the
# upstream serves to every key with no scopes.
unlisted_routes: deny

jwt:
  # ES256, RS256, EdDSA or HS256. Set the same for the gateway and the admin app.
  algorithm: ES256
  # For HS256 only. Whoever holds it can forge tokens for every upstream that trusts it.
  #: shared_secret: replace-this-with-32-or-more-random-characters
  # The token's `iss`. Use the gateway's public URL for verifiers that rely on OpenID discovery.
  issuer: keyturn
  # A token is reused for half of this. It also bounds how long a leaked token works upstream.
  lifetime: 5m
  # How long a new signing key is published before it signs. Longer than verifiers cache the set.
  publish_wait: 30m

# Lets nginx, Caddy, Traefik or Envoy ask for the decision. Only trusted_proxies may. Off when unset.
#: forward_auth:
#:   # Where the original method and path are: x-original (nginx), x-forwarded (Caddy, Traefik) or
#:   # path (Envoy).
#:   source: x-original
#:   # Where the proxy asks.
#:   path: /_keyturn/auth

# Sign-in to the console through the company's OpenID provider. See docs/sign-in.md.
# The provider sends people back to /auth/oidc/callback under admin_public_url.
#: oidc:
#:   issuer: https://id.example.com
#:   client_id: keyturn
#:   client_secret: from-the-provider
#:   # At least one of these two. A person must match each that is set.
#:   allowed_domains: [example.com]
#:   allowed_groups: [staff]
#:   groups_claim: groups
#:   # The role for each group. Everyone else has the role user.
#:   roles: {platform-team: admin}

# Issuers whose JWTs may stand for a key. See docs/workloads.md.
#: trusted_issuers:
#:   cluster:
#:     issuer: https://cluster.example.com
#:     audience: keyturn
#:     # Unset: found by OpenID discovery.
#:     jwks_url: https://cluster.example.com/openid/v1/jwks

# One span for each call, over OTLP/HTTP. It needs the extra keyturn[otel].
#: tracing:
#:   endpoint: http://localhost:4318
#:   # Of calls that bring no traceparent. One that does is sampled if its caller's span was.
#:   sample_ratio: 1.0

clients:
  # All of a request's headers together, and their number. Past either: 431.
  max_header_size: 128KB
  max_headers: 256
  # Bodies are streamed, so this costs no memory. Past it: 413.
  max_body_size: 2GB
  # For each process. Past it: 503. A call in flight also holds a socket to its upstream.
  max_connections: 10000
  # Time to send a request's head, and to finish a TLS handshake. Past it: 408.
  header_timeout: 30s
  # A client is dropped when it has fallen stall_timeout behind a pace of min_rate bytes a second,
  # while the gateway waits for it to send a body or to read an answer.
  stall_timeout: 60s
  min_rate: 256B
  # Between requests. Keep it above a load balancer's own, or that will meet closing sockets.
  idle_timeout: 620s

llm:
  # Reserved for the output of a call that sets no cap. Higher keeps parallel calls closer to a
  # budget; lower lets more of them run at once.
  default_output_tokens: 1024
  # When to ask an OpenAI-style stream for its usage: auto (whenever the body is held anyway, or is
  # under 256KB), limited (for keys under a token limit), always (exact figures for all, at the cost
  # of holding each chat body) or never (estimates).
  include_usage: auto
  # The largest body or WebSocket message that is held for a rule or a choice of server. Past it: 413.
  max_body_size: 64MB
  # All held bodies together, for each process. Past it: 503.
  max_buffered: 1GB
  # How many of each owner's stored responses are on record. An older one can no longer be read.
  responses_per_owner: 10000
  # How many end users a key may have in its month. Any more share one allowance.
  end_users_per_key: 10000

# The status of quota_exceeded: 429 or 402. Some agents wait for hours at a 429, and stop at a 402.
quota_status: 429

# Older usage is summed by day.
hourly_usage_retention: 90d

# A row for each call, of about 600 bytes. The oldest go first. Give every process the same values.
history:
  # 0 keeps none.
  retention: 30d
  max_calls: 5000000

key_cache:
  # Keys held by each process, at about 3 KB each.
  size: 100000
  # How often a key in use is read again. Changes do not wait for this.
  ttl: 5m
  # How much longer an unchanged key is served while the database is down and Redis is up.
  database_outage: 1h

# While Redis is down: local (each process enforces limits on its own, so N processes may admit N
# times a limit) or deny (keys with limits get 503).
limiter_outage: local
# How long a gateway that reaches neither store serves the keys that it knows. It hears of no
# revocation meanwhile. 0 stops at the first failed poll.
stale_grace: 60s
# On SIGTERM: how long new calls are still taken after readiness fails, for load balancers to notice,
# and then how long calls in flight may take to finish.
drain_delay: 1s
drain_timeout: 30s

# Other products' key APIs, which the admin app also speaks. Each obeys the same rules as its own.
compat:
  h2ogpte: true
  enkrypt: true
  langgraph: true
  gatewayz: true

log:
  # debug, info, warning or error.
  level: info
  # json, text, or auto: text on a terminal and JSON elsewhere.
  format: auto
  # One line for each request, on standard output.
  access: true
