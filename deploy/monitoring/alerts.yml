groups:
  - name: keyturn
    rules:
      - alert: KeyturnDown
        expr: up{job="keyturn"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot be scraped."}
      - alert: KeyturnDatabaseDown
        expr: keyturn_backend_up{backend="sql"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot read or cannot write the database."}
      - alert: KeyturnRedisDown
        expr: keyturn_backend_up{backend="redis"} == 0
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has lost Redis. Limits follow limiter_outage."}
      - alert: KeyturnLimitsFallBack
        expr: increase(keyturn_limiter_fallback_total[5m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has counted limits on its own, so they may be exceeded. Run keyturn check."}
      - alert: KeyturnUpstreamDown
        expr: keyturn_upstream_up == 0
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.server }}, a server of {{ $labels.upstream }}, is failing. keyturn status has the cause."}
      - alert: KeyturnLongQueue
        expr: histogram_quantile(0.9, sum by (le) (rate(keyturn_queue_wait_seconds_bucket[5m]))) > 30
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "One in ten of the calls that wait for a slot waits over 30 s."}
      - alert: KeyturnServerErrors
        expr: >-
          sum(rate(keyturn_requests_total{code=~"5.."}[5m]))
          / sum(rate(keyturn_requests_total[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "Over 5% of calls end in a 5xx. The outcome label says whose it is."}
      - alert: KeyturnSlowAdmission
        expr: histogram_quantile(0.99, sum by (le) (rate(keyturn_admission_seconds_bucket[5m]))) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "One call in 100 waits over 250 ms to be admitted."}
      - alert: KeyturnWrongKeyFlood
        expr: sum(rate(keyturn_requests_total{outcome="invalid_key"}[5m])) > 20
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Over 20 wrong keys a second. The access log has the addresses."}
      - alert: KeyturnModelNotPriced
        expr: sum(rate(keyturn_requests_total{outcome="model_not_priced"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Calls under a budget are refused for want of a price. keyturn usage --by model shows for which."}
      - alert: KeyturnIssuerUnavailable
        expr: sum(rate(keyturn_requests_total{outcome="issuer_unavailable"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Workloads are refused because their issuer's keys cannot be fetched. Run keyturn check."}
      - alert: KeyturnWebhookFailing
        expr: increase(keyturn_webhook_tries_total{outcome="failed"}[1h]) > 3
        labels: {severity: warning}
        annotations: {summary: "A webhook keeps failing, so its events are late. keyturn webhooks deliveries has the cause."}
      - alert: KeyturnRecordsDropped
        expr: increase(keyturn_records_dropped_total[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} has dropped {{ $labels.kind }} records."}
      - alert: KeyturnWorkersRestarting
        expr: increase(keyturn_worker_restarts_total[15m]) > 2
        labels: {severity: warning}
        annotations: {summary: "Workers on {{ $labels.instance }} keep dying."}
