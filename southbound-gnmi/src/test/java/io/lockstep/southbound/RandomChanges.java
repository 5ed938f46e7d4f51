package io.lockstep.southbound;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Small Sets over few keys, so that their operations often overlap. */
final class RandomChanges {
  private final Random random;

  RandomChanges(Random random) {
    this.random = random;
  }

  String[] next() {
    return Stream.generate(this::line).limit(1 + random.nextInt(5)).toArray(String[]::new);
  }

  private String line() {
    String port = "/ports/port[name=" + name() + "]";
    String policy = "/routing/policy[name=p]";
    String write =
        pick(
            "/ = {'lab:system':" + system() + "}",
            "/system = " + system(),
            "/system/dns = " + dns(),
            "/system/dhcp-client = {}",
            "/system/dhcp-client/lease = " + random.nextInt(3),
            "/ports = {'port':" + entries(this::port) + "}",
            "/ports/port = " + entries(this::port),
            port + " = {" + port() + "}",
            port + "/trunk = [" + (1 + random.nextInt(3)) + "]",
            port + "/unit = []",
            policy + " = {'statement':" + entries(() -> "'accept':[null]") + "}",
            policy + "/statement = " + entries(() -> "'accept':[null]"),
            policy + "/statement[name=" + name() + "] = {'accept':[null]}",
            policy + "/statement[name=" + name() + "]/accept = [null]");
    String verb = pick("delete", "replace", "replace", "update", "update");
    return verb + " " + (verb.equals("delete") ? write.split(" = ", 2)[0] : write);
  }

  private String system() {
    return pick("{}", "{'hostname':'" + name() + "'}", "{'dns':" + dns() + ",'dhcp-client':{}}");
  }

  private String dns() {
    return pick("['a']", "['b','a']", "['c','b']");
  }

  private String port() {
    String description = "'description':'" + name().repeat(random.nextInt(500)) + "'";
    return pick(description, description + ",'trunk':[2,3]", "'unit':[{'index':1}]");
  }

  private String entries(Supplier<String> members) {
    List<String> names = new ArrayList<>(List.of("a", "b", "c"));
    Collections.shuffle(names, random);
    return names.stream()
        .limit(random.nextInt(4))
        .map(name -> "{'name':'" + name + "'," + members.get() + "}")
        .collect(Collectors.joining(",", "[", "]"));
  }

  private String name() {
    return pick("a", "b", "c");
  }

  private String pick(String... options) {
    return options[random.nextInt(options.length)];
  }
}
