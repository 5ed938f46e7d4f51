# The devices of `lockstep simulate --count 3`: lockstep target add --file examples/inventory.yaml
defaults:
  model: demo
  dialect: generic
  insecure: true
  labels: {role: edge}
targets:
  - name: edge-1
    address: 127.0.0.1:20000
    labels: {site: ams}
  - name: edge-2
    address: 127.0.0.1:20001
    labels: {site: fra}
  - name: edge-3
    address: 127.0.0.1:20002
    dialect: scalar
    persistent: true
    labels: {site: fra}
