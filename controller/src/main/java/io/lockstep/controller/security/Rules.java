package io.lockstep.controller.security;

import io.lockstep.api.log.PeerServiceGrpc;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The rule of each RPC. One that is not named here is refused to everybody. */
public final class Rules {
  private static final Map<String, Rule> BY_METHOD = new HashMap<>();

  static {
    allow(Rule.OPEN, "grpc.health.v1.Health", "Check", "Watch");
    allow(Rule.READER, "grpc.reflection.v1.ServerReflection", "ServerReflectionInfo");
    allow(Rule.READER, "grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo");

    allow(Rule.READER, "gnmi.gNMI", "Capabilities", "Get", "Subscribe");
    allow(Rule.WRITER, "gnmi.gNMI", "Set");

    allow(Rule.READER, "lockstep.v1.ModelService", "GetModel", "ListModels");
    allow(Rule.CLUSTER_ADMIN, "lockstep.v1.ModelService", "AddModel", "RemoveModel");

    allow(Rule.READER, "lockstep.v1.TargetService", "GetTarget", "ListTargets", "CheckDrift");
    allow(Rule.WRITER, "lockstep.v1.TargetService", "ImportTarget");
    allow(
        Rule.ADMIN,
        "lockstep.v1.TargetService",
        "AddTargets",
        "UpdateTarget",
        "MigrateTargets",
        "RemoveTarget");

    allow(Rule.READER, "lockstep.v1.ConfigurationService", "GetConfiguration");

    allow(
        Rule.READER,
        "lockstep.v1.TransactionService",
        "GetTransaction",
        "ListTransactions",
        "WatchTransactions",
        "ListProposals");
    allow(
        Rule.WRITER,
        "lockstep.v1.TransactionService",
        "Change",
        "Rollback",
        "Restore",
        "Cancel",
        "Confirm");

    allow(Rule.READER, "lockstep.v1.EventService", "ReadEvents", "Acknowledge", "RemoveConsumer");

    allow(Rule.READER, "lockstep.v1.ClusterService", "GetStatus");
    allow(
        Rule.CLUSTER_ADMIN,
        "lockstep.v1.ClusterService",
        "AddNode",
        "RemoveNode",
        "Backup",
        "Resume");

    allow(Rule.READER, "onos.config.admin.ConfigAdminService", "ListRegisteredModels");
    allow(Rule.WRITER, "onos.config.admin.ConfigAdminService", "RollbackTransaction");
    allow(
        Rule.READER,
        "onos.config.admin.TransactionService",
        "GetTransaction",
        "ListTransactions",
        "WatchTransactions");
    allow(
        Rule.READER,
        "onos.config.admin.ConfigurationService",
        "GetConfiguration",
        "ListConfigurations",
        "WatchConfigurations");
  }

  private Rules() {}

  /** By gRPC's full name of a method. */
  public static Optional<Rule> of(String method) {
    return method.startsWith(PeerServiceGrpc.SERVICE_NAME + "/")
        ? Optional.of(Rule.NODE)
        : Optional.ofNullable(BY_METHOD.get(method));
  }

  private static void allow(Rule rule, String service, String... methods) {
    for (String method : methods) {
      BY_METHOD.put(service + "/" + method, rule);
    }
  }
}
