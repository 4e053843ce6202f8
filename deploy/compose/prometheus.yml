global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: keyturn
    static_configs:
      - targets: ["gateway:8702", "admin:8702"]
