# A whole configuration: envoy -c envoy.yaml. Keyturn needs:
#   trusted_proxies: [127.0.0.1]
#   forward_auth: {source: path}
static_resources:
  listeners:
    # Put your own address and TLS here.
    - address: {socket_address: {address: 127.0.0.1, port_value: 8080}}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: llm
                # The client's address is the peer's, whatever the client says. Envoy's own
                # X-Forwarded-For would name this machine in place of a peer on loopback.
                use_remote_address: true
                skip_xff_append: true
                early_header_mutation_extensions:
                  - name: envoy.http.early_header_mutation.header_mutation
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.http.early_header_mutation.header_mutation.v3.HeaderMutation
                      mutations:
                        - remove: x-forwarded-host
                        - append:
                            header: {key: x-forwarded-for, value: "%DOWNSTREAM_DIRECT_REMOTE_ADDRESS_WITHOUT_PORT%"}
                            append_action: OVERWRITE_IF_EXISTS_OR_ADD
                upgrade_configs: [{upgrade_type: websocket}]
                # A plain completion is silent until it is whole.
                stream_idle_timeout: 600s

                route_config:
                  virtual_hosts:
                    - name: llm
                      domains: ["*"]
                      routes:
                        # Keyturn answers a preflight itself. The path is fixed, so that a client
                        # cannot ask for a token.
                        - match:
                            prefix: /
                            headers:
                              - {name: ":method", string_match: {exact: OPTIONS}}
                              - {name: origin, present_match: true}
                              - {name: access-control-request-method, present_match: true}
                          route:
                            cluster: keyturn
                            regex_rewrite: {pattern: {regex: "^.*$"}, substitution: /}
                            timeout: 5s
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz: &disabled
                              "@type": type.googleapis.com/envoy.config.route.v3.FilterConfig
                              disabled: true
                            envoy.filters.http.lua: *disabled
                        - match: {prefix: /}
                          route:
                            cluster: llm
                            # The default cuts every answer after 15s.
                            timeout: 0s
                            # Ollama refuses an Origin or a Host that it does not know.
                            host_rewrite_literal: 127.0.0.1:8000
                            append_x_forwarded_host: true
                          request_headers_to_remove:
                            [x-api-key, apikey, api-key, x-goog-api-key, origin, forwarded, x-real-ip, proxy-authorization]

                local_reply_config:
                  mappers:
                    # Envoy drops the body and the headers of Keyturn's own 5xx.
                    - filter:
                        and_filter:
                          filters:
                            - response_flag_filter: {flags: [UAEX]}
                            - status_code_filter:
                                comparison: {op: EQ, value: {default_value: 503, runtime_key: keyturn.outage}}
                      headers_to_add:
                        - header: {key: retry-after, value: "1"}
                        - header: {key: access-control-allow-origin, value: "%REQ(origin)%"}
                        - header: {key: access-control-expose-headers, value: "*"}
                      body_format_override:
                        json_format:
                          type: error
                          error: {type: api_error, message: Keyturn is unavailable. Try again shortly.}
                    # A preflight that Keyturn does not answer in time.
                    - filter:
                        and_filter:
                          filters:
                            - response_flag_filter: {flags: [UT]}
                            - header_filter: {header: {name: access-control-request-method, present_match: true}}
                      status_code: 503

                http_filters:
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      # The default is 403, which tells a client that its key is at fault.
                      status_on_error: {code: ServiceUnavailable}
                      allowed_headers:
                        patterns:
                          - {exact: x-api-key}
                          - {exact: apikey}
                          - {exact: api-key}
                          - {exact: x-goog-api-key}
                          - {exact: origin}
                          - {exact: referer}
                          - {exact: x-forwarded-for}
                          - {exact: sec-websocket-key}
                          - {exact: sec-websocket-protocol}
                      http_service:
                        server_uri: {uri: "http://127.0.0.1:8700", cluster: keyturn, timeout: 5s}
                        path_prefix: /_keyturn/auth
                        authorization_response:
                          dynamic_metadata_from_headers:
                            patterns:
                              - {exact: authorization}
                              - {exact: x-request-id}
                              - {prefix: x-ratelimit-}
                              - {prefix: access-control-}

                  # ext_authz alone would leave the key on a public route, and would send Keyturn's
                  # headers beside the upstream's.
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code:
                        inline_string: |
                          local function keyturn_headers(handle)
                            return handle:streamInfo():dynamicMetadata():get("envoy.filters.http.ext_authz")
                          end

                          local function set(headers, name, value)
                            headers:remove(name)
                            if value and value ~= "" then headers:add(name, value) end
                          end

                          function envoy_on_request(handle)
                            local headers, given, offers = handle:headers(), keyturn_headers(handle) or {}, {}
                            set(headers, "authorization", given["authorization"])
                            set(headers, "x-request-id", given["x-request-id"])
                            for offer in (headers:get("sec-websocket-protocol") or ""):gmatch("[^,%s]+") do
                              if not offer:find("openai-insecure-api-key.", 1, true) then table.insert(offers, offer) end
                            end
                            set(headers, "sec-websocket-protocol", table.concat(offers, ", "))
                          end

                          function envoy_on_response(handle)
                            local headers, given = handle:headers(), keyturn_headers(handle)
                            if not (given and given["x-request-id"]) then return end
                            for _, name in ipairs({"allow-origin", "allow-credentials", "expose-headers"}) do
                              headers:remove("access-control-" .. name)
                            end
                            local their_id = headers:get("x-request-id")
                            if their_id ~= given["x-request-id"] then set(headers, "x-upstream-request-id", their_id) end
                            for name, value in pairs(given) do
                              if name ~= "authorization" then set(headers, name, value) end
                            end
                            headers:add("vary", "Origin")
                            local path = (headers:get("location") or ""):match("^http://127.0.0.1:8000/[/\\]*(.*)")
                            if path then set(headers, "location", "/" .. path) end
                          end

                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

  clusters:
    - name: keyturn
      load_assignment:
        cluster_name: keyturn
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 8700}}}
      typed_extension_protocol_options: &short_keepalive
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config: {http_protocol_options: {}}
          # Under the other side's own, which is 5s in vLLM.
          common_http_protocol_options: {idle_timeout: 4s}
    - name: llm
      load_assignment:
        cluster_name: llm
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 8000}}}
      typed_extension_protocol_options: *short_keepalive
