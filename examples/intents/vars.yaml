# The variables of base.yaml. Later sections win: maps are merged, and lists replaced.
defaults:
  dns: [192.0.2.53]
  access_ports: 2
  vlans:
    - {id: 110, name: servers}
    - {id: 120, name: backup}
labels:
  site=ams:
    dns: [198.51.100.53, 192.0.2.53]
targets:
  device-5:
    access_ports: 4
    mtu: 9000
