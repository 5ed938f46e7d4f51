# A spine's port N leads to leaf N, and a leaf's port 48 + N to spine N. The spine has the first
# address of their /31, and the leaf the second.
intent: leaf-underlay
labels: {role: leaf}
config:
  - for: spine
    in: range(1, vars.spines + 1)
    config:
      # A loop over one item gives that item a name.
      - for: link
        in: ["${subnet(subnet(vars.links, 24, spine), 31, vars.id)}"]
        config:
          - path: /interfaces/interface[name=Ethernet${48 + spine}]/config
            value:
              type: iana-if-type:ethernetCsmacd
              description: to spine-${spine} Ethernet${vars.id}
              mtu: ${vars.mtu}
              enabled: true
          - path: /interfaces/interface[name=Ethernet${48 + spine}]/subinterfaces/subinterface[index=0]/ipv4/addresses/address[ip=${host(link, 1)}]/config/prefix-length
            value: ${prefixLength(link)}
          - path: /network-instances/network-instance[name=default]/protocols/protocol[identifier=BGP][name=BGP]/bgp/neighbors/neighbor[neighbor-address=${host(link, 0)}]/config
            value:
              description: spine-${spine}
              peer-as: ${vars.asn}
              peer-group: FABRIC
---
intent: spine-underlay
labels: {role: spine}
config:
  - for: leaf
    in: range(1, vars.leaves + 1)
    config:
      - for: link
        in: ["${subnet(subnet(vars.links, 24, vars.id), 31, leaf)}"]
        config:
          - path: /interfaces/interface[name=Ethernet${leaf}]/config
            value:
              type: iana-if-type:ethernetCsmacd
              description: to leaf-${leaf} Ethernet${48 + vars.id}
              mtu: ${vars.mtu}
              enabled: true
          - path: /interfaces/interface[name=Ethernet${leaf}]/subinterfaces/subinterface[index=0]/ipv4/addresses/address[ip=${host(link, 0)}]/config/prefix-length
            value: ${prefixLength(link)}
          - path: /network-instances/network-instance[name=default]/protocols/protocol[identifier=BGP][name=BGP]/bgp/neighbors/neighbor[neighbor-address=${host(link, 1)}]/config
            value:
              description: leaf-${leaf}
              peer-as: ${vars.asn + leaf}
              peer-group: FABRIC
