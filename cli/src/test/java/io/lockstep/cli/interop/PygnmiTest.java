package io.lockstep.cli.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "interop.servers", matches = ".+", disabledReason = "no -Pinterop")
class PygnmiTest extends ClientFixture {
  @Override
  String program() {
    return "pygnmicli";
  }

  /** Runs Python statements with a connected client named gc. */
  private String python(String login, String statements) throws Exception {
    String script =
        """
        from pygnmi.client import gNMIclient
        with gNMIclient(target=('127.0.0.1', %s), path_root='ca.pem', %s) as gc:
        """
                .formatted(address.substring(address.indexOf(':') + 1), login)
            + statements.indent(2);
    return ok(List.of("python3", "-c", script));
  }

  @Test
  void withACertificate() throws Exception {
    String output =
        python(
            "path_cert='admin.pem', path_key='admin.key'",
            """
            print(gc.capabilities())
            gc.set(target='leaf', update=[('/system', {'hostname': 'from-python'})])
            print(gc.get(target='leaf', path=['/system/hostname']))
            once = {'mode': 'once', 'encoding': 'json_ietf', 'subscription': [{'path': '/system/hostname'}]}
            print('once', next(iter(gc.subscribe2(subscribe=once, target='leaf'))))
            """);
    assertThat(device.value("/system/hostname")).contains("from-python");
    assertThat(output).contains("demo").containsPattern("(?s)from-python.*once.*from-python");
    assertThat(shell.ok("tx list")).contains("admin");
  }

  @Test
  void masterArbitrationDeniesALowerElectionId() throws Exception {
    String output =
        python(
            "path_cert='admin.pem', path_key='admin.key'",
            """
            def write(id):
              claim = {'master_arbitration': {'role': {'id': 'python'}, 'election_id': {'high': 0, 'low': id}}}
              gc.set(target='leaf', update=[('/system', {'motd': 'by %d' % id})], extension=claim)
            write(5)
            try:
              write(1)
            except Exception as refusal:
              print(refusal)
            """);
    assertThat(output).contains("is lower than the master's");
    assertThat(device.value("/system/motd")).contains("by 5");
  }
}
