package io.lockstep.controller.security.authorization;

import io.lockstep.api.log.PeerServiceGrpc;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The access rule of each RPC. An RPC that is not listed here is refused to everybody. */
public final class RpcRules {
  private static final Map<String, AccessRule> BY_METHOD = new HashMap<>();

  static {
    allow(AccessRule.OPEN, "grpc.health.v1.Health", "Check", "Watch");
    allow(AccessRule.READER, "grpc.reflection.v1.ServerReflection", "ServerReflectionInfo");
    allow(AccessRule.READER, "grpc.reflection.v1alpha.ServerReflection", "ServerReflectionInfo");

    allow(AccessRule.READER, "gnmi.gNMI", "Capabilities", "Get", "Subscribe");
    allow(AccessRule.WRITER, "gnmi.gNMI", "Set");

    allow(AccessRule.READER, "lockstep.v1.ModelService", "GetModel", "ListModels");
    allow(AccessRule.CLUSTER_ADMIN, "lockstep.v1.ModelService", "AddModel", "RemoveModel");

    allow(AccessRule.READER, "lockstep.v1.TargetService", "GetTarget", "ListTargets", "CheckDrift");
    allow(AccessRule.WRITER, "lockstep.v1.TargetService", "ImportTarget", "CheckTarget");
    allow(
        AccessRule.ADMIN,
        "lockstep.v1.TargetService",
        "AddTargets",
        "UpdateTarget",
        "MigrateTargets",
        "RemoveTarget");

    allow(AccessRule.READER, "lockstep.v1.ConfigurationService", "GetConfiguration");

    allow(
        AccessRule.READER,
        "lockstep.v1.TransactionService",
        "GetTransaction",
        "ListTransactions",
        "WatchTransactions",
        "ListProposals");
    allow(
        AccessRule.WRITER,
        "lockstep.v1.TransactionService",
        "Change",
        "Rollback",
        "Restore",
        "Cancel",
        "Confirm");

    allow(
        AccessRule.READER,
        "lockstep.v1.EventService",
        "ReadEvents",
        "Acknowledge",
        "RemoveConsumer");

    allow(
        AccessRule.READER,
        "lockstep.v1.RolloutService",
        "GetRollout",
        "ListRollouts",
        "WatchRollout");
    allow(
        AccessRule.WRITER,
        "lockstep.v1.RolloutService",
        "StartRollout",
        "PauseRollout",
        "ResumeRollout",
        "AbortRollout");
    allow(AccessRule.READER, "lockstep.v1.IntentService", "ListIntents", "GetIntent");
    allow(AccessRule.WRITER, "lockstep.v1.IntentService", "ApplyIntents", "RemoveIntents");
    allow(AccessRule.READER, "lockstep.v1.ClusterService", "GetStatus");
    allow(
        AccessRule.CLUSTER_ADMIN,
        "lockstep.v1.ClusterService",
        "AddNode",
        "RemoveNode",
        "Backup",
        "Resume");

    allow(AccessRule.READER, "onos.config.admin.ConfigAdminService", "ListRegisteredModels");
    allow(AccessRule.WRITER, "onos.config.admin.ConfigAdminService", "RollbackTransaction");
    allow(
        AccessRule.READER,
        "onos.config.admin.TransactionService",
        "GetTransaction",
        "ListTransactions",
        "WatchTransactions");
    allow(
        AccessRule.READER,
        "onos.config.admin.ConfigurationService",
        "GetConfiguration",
        "ListConfigurations",
        "WatchConfigurations");
  }

  private RpcRules() {}

  /** Looks up a rule by the method's full gRPC name. */
  public static Optional<AccessRule> of(String method) {
    return method.startsWith(PeerServiceGrpc.SERVICE_NAME + "/")
        ? Optional.of(AccessRule.NODE)
        : Optional.ofNullable(BY_METHOD.get(method));
  }

  private static void allow(AccessRule rule, String service, String... methods) {
    for (String method : methods) {
      BY_METHOD.put(service + "/" + method, rule);
    }
  }
}
