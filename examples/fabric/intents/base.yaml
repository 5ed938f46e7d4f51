intent: fabric-base
targets: ["spine-*", "leaf-*"]
config:
  - path: /system/config
    value:
      hostname: ${target.name}
      login-banner: ${target.name}, in rack ${vars.rack}

  - path: /interfaces/interface[name=Loopback0]
    value:
      config:
        type: iana-if-type:softwareLoopback
        enabled: true
  - path: /interfaces/interface[name=Loopback0]/subinterfaces/subinterface[index=0]/ipv4/addresses/address[ip=${host(vars.loopbacks, vars.id)}]
    value:
      config: {prefix-length: 32}

  - path: /network-instances/network-instance[name=default]/config/type
    value: DEFAULT_INSTANCE
  - path: /network-instances/network-instance[name=default]/protocols/protocol[identifier=BGP][name=BGP]/bgp
    value:
      global:
        config:
          as: "${vars.asn + (target.labels.role == 'leaf' ? vars.id : 0)}"
          router-id: ${host(vars.loopbacks, vars.id)}
        afi-safis:
          afi-safi:
            - afi-safi-name: IPV4_UNICAST
              config: {enabled: true}
      peer-groups:
        peer-group:
          - peer-group-name: FABRIC
            apply-policy:
              config:
                default-import-policy: ACCEPT_ROUTE
                default-export-policy: ACCEPT_ROUTE

  # Announce the loopback.
  - path: /network-instances/network-instance[name=default]/protocols/protocol[identifier=DIRECTLY_CONNECTED][name=DEFAULT]
    value: {}
  - path: /network-instances/network-instance[name=default]/table-connections/table-connection[src-protocol=DIRECTLY_CONNECTED][dst-protocol=BGP][address-family=IPV4]
    value:
      config: {default-import-policy: ACCEPT_ROUTE}
  - for: protocol
    in: [DIRECTLY_CONNECTED, BGP]
    path: /network-instances/network-instance[name=default]/tables/table[protocol=${protocol}][address-family=IPV4]
    value: {}
