package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.onos.admin.ConfigAdminServiceGrpc;
import io.lockstep.api.onos.admin.ConfigurationServiceGrpc;
import io.lockstep.api.onos.admin.GetConfigurationRequest;
import io.lockstep.api.onos.admin.GetTransactionRequest;
import io.lockstep.api.onos.admin.ListConfigurationsRequest;
import io.lockstep.api.onos.admin.ListTransactionsRequest;
import io.lockstep.api.onos.admin.RollbackRequest;
import io.lockstep.api.onos.admin.TransactionServiceGrpc;
import io.lockstep.api.onos.admin.WatchConfigurationsRequest;
import io.lockstep.api.onos.admin.WatchTransactionsRequest;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.authorization.TargetPermissions;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** onos-config's services show and change no more than our own. */
class OnosAccessTest extends SecuredNode {
  private long both;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("reader", TestCredentials.on(Role.READER, "leaf", "/system/users"));
    keys.add("writer", TestCredentials.on(Role.WRITER, "leaf"));
  }

  @BeforeEach
  void configure() throws IOException {
    add("leaf", "ams");
    add("spine", "fra");
    both =
        root.change("*", "/system/users/user[name=ops]/password=hunter2", "/system/motd=gamma")
            .getIndex();
  }

  @Test
  void aReaderSeesOnlyTheirTargetsAndPathsAndNoSecret() {
    var transactions = TransactionServiceGrpc.newBlockingStub(as("reader").channel());
    var configurations = ConfigurationServiceGrpc.newBlockingStub(as("reader").channel());
    var one =
        transactions.getTransaction(GetTransactionRequest.newBuilder().setIndex(both).build());
    var watchOne = WatchTransactionsRequest.newBuilder().setId(one.getTransaction().getId());

    assertThat(
            List.of(
                one.toString(),
                all(transactions.listTransactions(ListTransactionsRequest.getDefaultInstance())),
                transactions.watchTransactions(watchOne.build()).next().toString(),
                configurations.getConfiguration(configuration("leaf-demo-")).toString(),
                all(
                    configurations.listConfigurations(
                        ListConfigurationsRequest.getDefaultInstance())),
                configurations
                    .watchConfigurations(WatchConfigurationsRequest.getDefaultInstance())
                    .next()
                    .toString()))
        .allSatisfy(
            answer ->
                assertThat(answer)
                    .contains(TargetPermissions.MASK)
                    .doesNotContain("hunter", "gamma", "spine"));
    refused(
        Status.Code.NOT_FOUND, () -> configurations.getConfiguration(configuration("spine-demo-")));
  }

  @Test
  void aRollbackNeedsEveryTargetOfItsChange() {
    var admin = ConfigAdminServiceGrpc.newBlockingStub(as("writer").channel());

    denied(() -> admin.rollbackTransaction(RollbackRequest.newBuilder().setIndex(both).build()));
  }

  private static GetConfigurationRequest configuration(String id) {
    return GetConfigurationRequest.newBuilder().setConfigurationId(id).build();
  }

  private static String all(Iterator<?> answers) {
    StringBuilder text = new StringBuilder();
    answers.forEachRemaining(text::append);
    return text.toString();
  }
}
