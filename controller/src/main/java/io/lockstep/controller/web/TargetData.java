package io.lockstep.controller.web;

import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.Call;
import io.lockstep.controller.northbound.ConfigurationApi;
import io.lockstep.controller.northbound.DriftChecks;
import io.lockstep.controller.northbound.TargetViews;
import io.lockstep.controller.security.Access;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** One target for the dashboard, in pieces that a page can show. */
final class TargetData {
  static final int MAX_LINES = 500;
  private static final int TRANSACTIONS_SHOWN = 8;

  private final ConfigurationApi configurations;
  private final DriftChecks checks;

  TargetData(Backend backend) {
    this.configurations = new ConfigurationApi(backend);
    this.checks = new DriftChecks(backend);
  }

  Response one(Access access, Request request) throws Refused {
    Target target = access.target(request.parameter("name"));
    List<Transaction> latest = new ArrayList<>();
    Transaction at = access.state().transaction(target.stored().getLatest());
    while (at != null && latest.size() < TRANSACTIONS_SHOWN) {
      latest.add(at);
      at = access.state().transaction(at.proposal(target.name()).getPrevious());
    }
    return Json.object(
        json -> {
          Json.message(json, "target", TargetViews.of(access, target));
          json.writeStringField(
              "revision", target.stored().getAddedAfter() + "-" + target.stored().getRevision());
          TransactionData.items(json, "transactions", access, latest);
        });
  }

  Response configuration(Access access, Request request) throws BadInput, Refused {
    Search search = Search.of(request);
    GetConfigurationRequest whole =
        GetConfigurationRequest.newBuilder()
            .setTarget(request.parameter("name"))
            .setWriters(true)
            .build();
    List<Configuration.Writer> values =
        configurations.configuration(access, whole).getWritersList().stream()
            .filter(value -> search.finds(value.getPath()))
            .toList();
    return Json.object(
        json -> {
          Json.messages(
              json,
              "values",
              values.stream()
                  .limit(MAX_LINES)
                  .map(value -> value.toBuilder().setValue(Json.brief(value.getValue())))
                  .toList());
          json.writeNumberField("total", values.size());
        });
  }

  /** Reads the device. */
  CompletableFuture<Response> drift(Access access, Request request) throws Refused {
    String name = access.target(request.parameter("name")).name();
    CheckDriftRequest check = CheckDriftRequest.newBuilder().addTargets(name).build();
    return checks.check(Call.of(access.caller()), check).thenApply(found -> drift(name, found));
  }

  private static Response drift(String name, CheckDriftResponse found) {
    List<Drift.Builder> lines =
        found.getDriftList().stream()
            .sorted(Comparator.comparing(line -> line.getKind() == Drift.Kind.UNMANAGED))
            .limit(MAX_LINES)
            .map(
                line ->
                    line.toBuilder()
                        .setIntended(Json.brief(line.getIntended()))
                        .setActual(Json.brief(line.getActual())))
            .toList();
    return Json.object(
        json -> {
          Json.messages(json, "drift", lines);
          json.writeNumberField("total", found.getDriftCount());
          json.writeStringField("error", found.getErrorsOrDefault(name, ""));
        });
  }
}
