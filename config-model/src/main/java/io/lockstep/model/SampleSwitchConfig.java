package io.lockstep.model;

import java.util.Locale;
import java.util.StringJoiner;

/**
 * An OpenConfig switch of any size, for measuring and testing: each port has an address and a BGP
 * neighbour, and every neighbour imports through one routing policy. A port makes 15 leaves.
 */
public final class SampleSwitchConfig {
  private static final int MOST_PORTS = 1 << 16;

  private static final String PORT =
      """
      {"name": "Ethernet1/%1$d",
       "config": {"name": "Ethernet1/%1$d", "type": "iana-if-type:ethernetCsmacd", "mtu": 9000,
                  "enabled": true, "description": "to peer %1$d"},
       "subinterfaces": {"subinterface": [{"index": 0, "config": {"index": 0},
         "openconfig-if-ip:ipv4": {"addresses": {"address": [
           {"ip": "%2$s.0", "config": {"ip": "%2$s.0", "prefix-length": 31}}]}}}]}}\
      """;

  private static final String NEIGHBOR =
      """
      {"neighbor-address": "%2$s.1", "config": {"neighbor-address": "%2$s.1", "peer-as": %3$d},
       "apply-policy": {"config": {"import-policy": ["from-peers"]}}}\
      """;

  @SuppressWarnings("InlineFormatString") // It reads better beside its parts.
  private static final String SWITCH =
      """
      {"openconfig-system:system": {"config": {"hostname": "leaf-1"}},
       "openconfig-interfaces:interfaces": {"interface": [%s]},
       "openconfig-network-instance:network-instances": {"network-instance": [{
         "name": "default",
         "config": {"name": "default", "type": "openconfig-network-instance-types:DEFAULT_INSTANCE"},
         "protocols": {"protocol": [{
           "identifier": "openconfig-policy-types:BGP", "name": "BGP",
           "config": {"identifier": "openconfig-policy-types:BGP", "name": "BGP"},
           "bgp": {"global": {"config": {"as": 65000, "router-id": "192.0.2.1"}},
                   "neighbors": {"neighbor": [%s]}}}]}}]},
       "openconfig-routing-policy:routing-policy": {"policy-definitions": {"policy-definition": [{
         "name": "from-peers", "config": {"name": "from-peers"},
         "statements": {"statement": [
           {"name": "z-first", "config": {"name": "z-first"},
            "actions": {"config": {"policy-result": "ACCEPT_ROUTE"}}},
           {"name": "a-last", "config": {"name": "a-last"},
            "actions": {"config": {"policy-result": "REJECT_ROUTE"}}}]}}]}}}
      """;

  private SampleSwitchConfig() {}

  /** The whole configuration as RFC 7951 has it. The ports are named Ethernet1/0 and on. */
  public static String json(int ports) {
    if (ports < 0 || ports > MOST_PORTS) {
      throw new IllegalArgumentException("a sample switch has up to " + MOST_PORTS + " ports");
    }
    return String.format(SWITCH, forEach(ports, PORT), forEach(ports, NEIGHBOR));
  }

  private static String forEach(int ports, String template) {
    StringJoiner entries = new StringJoiner(",\n");
    for (int port = 0; port < ports; port++) {
      String subnet = "10." + (port >> 8) + "." + (port & 0xFF);
      entries.add(String.format(Locale.ROOT, template, port, subnet, 65001 + port));
    }
    return entries.toString();
  }
}
