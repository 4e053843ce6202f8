upstreams:
  default:
    url: http://127.0.0.1:8000
# For the pod to leave the Service's endpoints, and then for long completions to end.
drain_delay: 10s
drain_timeout: 120s
