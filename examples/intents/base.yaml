# Two intents for the fleet of `lockstep demo`:
#   lockstep intent apply examples/intents --vars examples/intents/vars.yaml --dry-run
intent: base
targets: "device-*"
config:
  - path: /system
    value:
      hostname: ${target.name}.${target.labels.site}
      dns: ${vars.dns}
---
intent: leaf-base
labels: {role: leaf}
config:
  - for: v
    in: vars.vlans
    path: /vlans/vlan[id=${v.id}]
    value:
      name: ${v.name}

  # Ports eth10 and up go into the first VLAN.
  - for: n
    in: range(10, 10 + vars.access_ports)
    path: /interfaces/interface[name=eth${n}]
    value:
      description: access port in ${target.labels.site}
      vlan: ${vars.vlans[0].id}
      mtu:
        if: has(vars.mtu)
        value: ${vars.mtu}
