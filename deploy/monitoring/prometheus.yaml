# One job for one cluster, and every node a target of it: the alerts and the Grafana dashboard
# tell clusters apart by the job's name, which must begin with "lockstep".
rule_files: [alerts.yaml]

scrape_configs:
  - job_name: lockstep
    scrape_interval: 15s
    scheme: https
    tls_config: {ca_file: /etc/prometheus/lockstep/ca.pem}
    basic_auth: {username: prometheus, password_file: /etc/prometheus/lockstep/password}
    static_configs:
      - targets: ["n1.example.net:8080", "n2.example.net:8080", "n3.example.net:8080"]
