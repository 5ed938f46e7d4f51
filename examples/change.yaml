# One transaction for the fleet of `lockstep demo`: lockstep apply examples/change.yaml
comment: Add the storage VLAN
changes:
  # By glob.
  - targets: ["device-*"]
    updates:
      - path: /vlans/vlan[id=20]
        value: {name: storage}
    replaces:
      - path: /system/dns
        value: [192.0.2.53, 198.51.100.53]

  # By label: a target must have all of them.
  - labels: {role: leaf, site: ams}
    updates:
      - path: /interfaces/interface[name=eth2]
        value:
          description: no     # The model says that this is text, so it stays "no".
          vlan: 20
          enabled: true

  # By name. Paths can also be the keys of their values.
  - targets: [device-1, device-2]
    deletes:
      - /system/motd
    updates:
      /system/users/user[name=noc]/role: viewer
