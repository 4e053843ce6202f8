apiVersion: 1
providers:
  - {name: Keyturn, type: file, options: {path: /etc/grafana/dashboards}}
