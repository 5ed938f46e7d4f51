package io.lockstep.controller.web;

import static io.lockstep.controller.LocalCluster.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.Http;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The dashboard's data, on a node that has no authentication. */
class RoutesTest extends OneNode {
  private Http http;

  @BeforeAll
  void connect() {
    http = Http.at(cluster.node("n1").url());
  }

  @Test
  void aPageIsSentOnlyWhatHasChanged() throws IOException {
    Box kept = add();
    Box gone = add();
    eventually(
        () -> assertThat(http.body("/data/live")).doesNotContain("synchronizing", "applying"));
    Struct first = json("/data/live");
    assertThat(list(first, "targets")).hasSize(2);

    api.targets().removeTarget(RemoveTargetRequest.newBuilder().setName(gone.name()).build());
    String since = "/data/live?since=" + first.getFieldsOrThrow("token").getStringValue();
    Struct next = json(since);
    assertThat(list(next, "removed"))
        .extracting(Value::getStringValue)
        .containsExactly(gone.name());
    assertThat(list(next, "targets")).isEmpty();
    assertThat(http.body(since))
        .as("after an answer that was lost")
        .contains("\"whole\":true", kept.name());
  }

  @Test
  void aLargeTransactionComesInPieces() throws IOException {
    int targets = TransactionData.MAX_PROPOSALS + 1;
    int values = TargetData.MAX_LINES + 1;
    try (Fleet fleet = Fleet.start(targets)) {
      AddTargetsRequest.Builder all = AddTargetsRequest.newBuilder().setNoImport(true);
      fleet.devices().forEach(device -> all.addTargets(Api.spec(device)));
      api.targets().addTargets(all.build());
      long wide = api.change("*", "/system/motd=" + "x".repeat(5_000)).getIndex();
      String names =
          IntStream.range(0, values)
              .mapToObj(i -> "{\"name\":\"u" + i + "\",\"role\":\"admin\"}")
              .collect(Collectors.joining(","));
      long deep = api.change("device-1", "/system/users={\"user\":[" + names + "]}").getIndex();

      Struct transaction =
          json("/data/transaction?index=" + wide).getFieldsOrThrow("transaction").getStructValue();
      assertThat(list(transaction, "proposals")).hasSize(TransactionData.MAX_PROPOSALS);
      assertThat(http.body("/data/transaction?search=device-9&index=" + wide))
          .contains("\"matching\":1,", "x…")
          .hasSizeLessThan(5_000);
      assertThat(http.body("/data/transaction?index=" + deep))
          .contains("\"linesLeftOut\":" + (values - TransactionData.MAX_LINES_PER_PROPOSAL));
      assertThat(list(json("/data/configuration?name=device-1"), "values"))
          .hasSize(TargetData.MAX_LINES);
      assertThat(http.body("/data/configuration?name=device-1&search=U500"))
          .contains("u500]/role", "\"total\":2")
          .doesNotContain("motd");
    }
  }

  @Test
  void badQuestionsGetTheirReason() {
    assertRefused("/data/transaction?index=first", 400, "index must be a number");
    assertRefused("/data/transactions?limit=201", 400, "from 0 to 200");
    assertRefused("/data/transaction?index=999999", 404, "there is no transaction 999999");
    assertRefused("/data/drift?name=nobody", 404, "nobody");
    assertRefused("/static/Routes.class", 404, "no such page");
  }

  @Test
  void otherWebSitesGetNothing() throws IOException {
    assertThat(http.with("Sec-Fetch-Site", "cross-site").get("/data/live").statusCode())
        .isEqualTo(403);
    assertThat(http.with("Sec-Fetch-Site", "cross-site").body("/"))
        .as("a link to it")
        .contains("<title>");
    assertThat(askedAs("localhost:8080")).contains("200 OK");
    assertThat(askedAs("elsewhere.example")).contains("403", "as localhost");
  }

  private String askedAs(String host) throws IOException {
    URI url = URI.create(http.url());
    try (Socket socket = new Socket(url.getHost(), url.getPort())) {
      socket
          .getOutputStream()
          .write(("GET /data/live HTTP/1.0\r\nHost: " + host + "\r\n\r\n").getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private void assertRefused(String path, int status, String reason) {
    var answer = http.get(path);
    assertThat(answer.statusCode()).as(path).isEqualTo(status);
    assertThat(answer.body()).contains(reason);
  }

  private Struct json(String path) throws IOException {
    Struct.Builder answer = Struct.newBuilder();
    JsonFormat.parser().merge(http.body(path), answer);
    return answer.build();
  }

  private static List<Value> list(Struct object, String name) {
    return object.getFieldsOrThrow(name).getListValue().getValuesList();
  }
}
