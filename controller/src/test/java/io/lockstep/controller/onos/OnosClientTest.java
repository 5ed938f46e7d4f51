package io.lockstep.controller.onos;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.onos.EncodingTest.wire;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.grpc.Status;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.gnmi.ext.RegisteredExtension;
import io.lockstep.api.onos.admin.ConfigAdminServiceGrpc;
import io.lockstep.api.onos.admin.ConfigurationServiceGrpc;
import io.lockstep.api.onos.admin.GetConfigurationRequest;
import io.lockstep.api.onos.admin.GetTransactionRequest;
import io.lockstep.api.onos.admin.ListConfigurationsRequest;
import io.lockstep.api.onos.admin.ListModelsRequest;
import io.lockstep.api.onos.admin.ListTransactionsRequest;
import io.lockstep.api.onos.admin.ModelInfo;
import io.lockstep.api.onos.admin.ModelPlugin;
import io.lockstep.api.onos.admin.ReadOnlyPath;
import io.lockstep.api.onos.admin.ReadWritePath;
import io.lockstep.api.onos.admin.RollbackRequest;
import io.lockstep.api.onos.admin.RollbackResponse;
import io.lockstep.api.onos.admin.TransactionServiceGrpc;
import io.lockstep.api.onos.admin.WatchConfigurationsRequest;
import io.lockstep.api.onos.admin.WatchConfigurationsResponse;
import io.lockstep.api.onos.admin.WatchTransactionsRequest;
import io.lockstep.api.onos.admin.WatchTransactionsResponse;
import io.lockstep.api.onos.v2.Configuration;
import io.lockstep.api.onos.v2.ConfigurationEvent;
import io.lockstep.api.onos.v2.ConfigurationStatus;
import io.lockstep.api.onos.v2.Failure;
import io.lockstep.api.onos.v2.PathValue;
import io.lockstep.api.onos.v2.TargetTypeVersion;
import io.lockstep.api.onos.v2.TargetVersionOverrides;
import io.lockstep.api.onos.v2.Transaction;
import io.lockstep.api.onos.v2.TransactionAbortPhase;
import io.lockstep.api.onos.v2.TransactionApplyPhase;
import io.lockstep.api.onos.v2.TransactionInfo;
import io.lockstep.api.onos.v2.TransactionStatus;
import io.lockstep.api.onos.v2.TransactionStrategy;
import io.lockstep.api.onos.v2.ValueType;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.model.Lab;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The controller as onos-config's clients use it. */
class OnosClientTest extends OneNode {
  private static final String MODEL = "lab-1.0.0";

  private TransactionServiceGrpc.TransactionServiceBlockingStub transactions;
  private ConfigurationServiceGrpc.ConfigurationServiceBlockingStub configurations;
  private ConfigAdminServiceGrpc.ConfigAdminServiceBlockingStub admin;
  private Box box;

  @BeforeEach
  void connect() {
    transactions = TransactionServiceGrpc.newBlockingStub(api.channel());
    configurations = ConfigurationServiceGrpc.newBlockingStub(api.channel());
    admin = ConfigAdminServiceGrpc.newBlockingStub(api.channel());
    api.models()
        .addModel(AddModelRequest.newBuilder().setName(MODEL).setSource(Lab.source()).build());
    box = add(device(Fleet.of(1)), spec -> spec.setModel(MODEL));
  }

  @Test
  void aSetNamesItsTransactionWhichIsFoundByIdAndByIndex() throws Exception {
    TransactionInfo info = set(edits("/ports/port[name=e1]/mtu=9000", "delete /system/tag"));

    Transaction byId =
        transactions
            .getTransaction(GetTransactionRequest.newBuilder().setId(info.getId()).build())
            .getTransaction();
    assertThat(byId).isEqualTo(transaction(info.getIndex()));
    assertThat(info.getIndex()).isEqualTo(lastTransaction());
    assertThat(byId.getStatus().getState()).isEqualTo(TransactionStatus.State.APPLIED);
    assertThat(byId.getStatus().getPhases().getApply().getState())
        .isEqualTo(TransactionApplyPhase.State.APPLIED);
    assertThat(byId.getStatus().getProposalsList())
        .containsExactly(box.name() + "-" + info.getIndex());
    Map<String, PathValue> values = byId.getChange().getValuesOrThrow(box.name()).getValuesMap();
    assertThat(wire(values.get("/ports/port[name=e1]/mtu").getValue())).isEqualTo("UINT 2328 [16]");
    assertThat(values.get("/system/tag").getDeleted()).isTrue();
    assertThat(
            refusal(
                    () ->
                        transactions.getTransaction(
                            GetTransactionRequest.newBuilder().setId("uuid:x").build()))
                .getCode())
        .isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void anAsynchronousSetAnswersOnceCommitted() throws Exception {
    box.device().down();
    var strategy =
        TransactionStrategy.newBuilder().setIsolation(TransactionStrategy.Isolation.SERIALIZABLE);

    long index = set(edits("/system/hostname=a").addExtension(extension(111, strategy))).getIndex();

    assertThat(transaction(index).getStatus().getState())
        .isEqualTo(TransactionStatus.State.COMMITTED);
    assertThat(api.transaction(index).getIsolation()).isEqualTo(Isolation.SERIALIZABLE);
    assertThat(configuration().getValuesMap()).containsKey("/system/hostname");
    assertThat(configuration().getStatus().getApplied().getValuesMap()).isEmpty();
  }

  @Test
  void aSynchronousSetThatADeviceRefusesHasFailed() {
    box.device().refuse(Refusal.ALWAYS.saying("no room").onlyTimes(1));
    var strategy =
        TransactionStrategy.newBuilder()
            .setSynchronicity(TransactionStrategy.Synchronicity.SYNCHRONOUS);

    assertThat(
            refusal(() -> set(edits("/system/hostname=a").addExtension(extension(111, strategy))))
                .getCode())
        .isEqualTo(Status.Code.ABORTED);

    TransactionStatus status = transaction(lastTransaction()).getStatus();
    assertThat(status.getState()).isEqualTo(TransactionStatus.State.FAILED);
    assertThat(status.getFailure().getDescription()).contains("no room");
    assertThat(status.getPhases().getApply().getState())
        .isEqualTo(TransactionApplyPhase.State.FAILED);
    assertThat(status.getPhases().getAbort().getState())
        .isEqualTo(TransactionAbortPhase.State.ABORTED);
  }

  @Test
  void anInvalidChangeFailsInValidate() {
    refusal(() -> set(edits("/ports/port[name=e1]/access=7")));

    TransactionStatus status = transaction(lastTransaction()).getStatus();
    assertThat(status.getPhases().getValidate().getFailure().getType())
        .isEqualTo(Failure.Type.INVALID);
    assertThat(status.getPhases().hasCommit()).isFalse();
  }

  @Test
  void overridesMustNameTheTargetsOwnModel() throws Exception {
    long index = set(edits("/system/hostname=a").addExtension(override("1.0.0"))).getIndex();

    assertThat(
            refusal(() -> set(edits("/system/hostname=b").addExtension(override("2.0.0"))))
                .getDescription())
        .contains(box.name(), "112", "2.0.0", "1.0.0");
    assertThat(
            refusal(
                    () ->
                        api.gnmi()
                            .get(
                                Api.getOf(box.name(), "/").addExtension(override("2.0.0")).build()))
                .getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(lastTransaction()).isEqualTo(index);
  }

  @Test
  void aGarbledExtensionIsRefused() {
    var garbled = RegisteredExtension.newBuilder().setIdValue(111).setMsg(ByteString.fromHex("ff"));

    assertThat(
            refusal(
                    () ->
                        set(
                            edits("/system/hostname=a")
                                .addExtension(Extension.newBuilder().setRegisteredExt(garbled))))
                .getDescription())
        .startsWith("extension 111 cannot be read");
  }

  @Test
  void aRollbackWaitsForTheDevice() throws Exception {
    long first = set(edits("/system/hostname=a")).getIndex();
    long second = set(edits("/system/hostname=b")).getIndex();
    assertThat(refusal(() -> rollBack(first)).getCode()).isEqualTo(Status.Code.FAILED_PRECONDITION);

    RollbackResponse answer = rollBack(second);

    assertThat(box.device().json()).contains("\"a\"");
    assertThat(transaction(answer.getIndex()).getId()).isEqualTo(answer.getId());
    assertThat(transaction(answer.getIndex()).getRollback().getRollbackIndex()).isEqualTo(second);
    assertThat(configuration().getValuesOrThrow("/system/hostname").getIndex()).isEqualTo(first);
  }

  @Test
  void transactionsAreListedAndWatchedInOrder() throws Exception {
    long last = set(edits("/system/hostname=a")).getIndex();
    List<Long> all = LongStream.rangeClosed(1, last).boxed().toList();
    assertThat(transactions.listTransactions(ListTransactionsRequest.getDefaultInstance()))
        .toIterable()
        .extracting(answer -> answer.getTransaction().getIndex())
        .isEqualTo(all);

    var watch = transactions.watchTransactions(WatchTransactionsRequest.getDefaultInstance());
    all.forEach(index -> assertThat(line(watch.next())).startsWith("REPLAYED " + index + " "));
    long next = set(edits("/system/hostname=b")).getIndex();

    assertThat(Stream.generate(watch::next).limit(4).map(OnosClientTest::line))
        .containsExactly(
            "CREATED " + next + " PENDING",
            "UPDATED " + next + " VALIDATED",
            "UPDATED " + next + " COMMITTED",
            "UPDATED " + next + " APPLIED");
  }

  @Test
  void aWatchOfOneTransactionSeesNoOther() throws Exception {
    box.device().down();
    TransactionInfo info =
        set(
            edits("/system/hostname=a")
                .addExtension(extension(111, TransactionStrategy.newBuilder())));
    var watch =
        transactions.watchTransactions(
            WatchTransactionsRequest.newBuilder().setId(info.getId()).build());
    assertThat(line(watch.next())).isEqualTo("REPLAYED " + info.getIndex() + " COMMITTED");

    api.set(add().name(), "/system/hostname=other");
    box.device().up();

    assertThat(line(watch.next())).isEqualTo("UPDATED " + info.getIndex() + " APPLIED");
  }

  @Test
  void configurationsAreListedAndWatched() throws Exception {
    long index = set(edits("/system/hostname=a")).getIndex();
    assertThat(configurations.listConfigurations(ListConfigurationsRequest.getDefaultInstance()))
        .toIterable()
        .extracting(answer -> answer.getConfiguration().getId())
        .containsExactly(box.name() + "-lab-1.0.0");
    ConfigurationStatus status = configuration().getStatus();
    assertThat(status.getState()).isEqualTo(ConfigurationStatus.State.SYNCHRONIZED);
    assertThat(status.getMastership().getMaster()).isEqualTo("n1");
    assertThat(status.getApplied().getIndex()).isEqualTo(index);

    var watch = configurations.watchConfigurations(WatchConfigurationsRequest.getDefaultInstance());
    assertThat(watch.next().getEvent().getType()).isEqualTo(ConfigurationEvent.EventType.REPLAYED);
    set(edits("/system/hostname=b"));
    Configuration updated = first(watch, ConfigurationEvent.EventType.UPDATED);
    assertThat(wire(updated.getValuesOrThrow("/system/hostname").getValue()))
        .isEqualTo("STRING 62 []");
    String other = add().name();
    assertThat(first(watch, ConfigurationEvent.EventType.CREATED).getId())
        .isEqualTo(other + "-lab-");
    api.targets().removeTarget(RemoveTargetRequest.newBuilder().setName(other).build());
    assertThat(first(watch, ConfigurationEvent.EventType.DELETED).getTargetId()).isEqualTo(other);
  }

  @Test
  void modelsAreListedWithTheirPaths() {
    var request = ListModelsRequest.newBuilder().setModelName("lab").setModelVersion("1.0.0");
    List<ModelPlugin> plugins = new ArrayList<>();
    admin.listRegisteredModels(request.build()).forEachRemaining(plugins::add);

    assertThat(plugins).extracting(ModelPlugin::getId).containsExactly(MODEL);
    ModelInfo info = plugins.get(0).getInfo();
    assertThat(info.getModelDataList())
        .extracting(ModelData::getName)
        .contains("lab", "lab-vendor");
    assertThat(info.getReadOnlyPathList())
        .extracting(ReadOnlyPath::getPath)
        .contains("/system/uptime");
    assertThat(info.getReadWritePathList())
        .contains(
            ReadWritePath.newBuilder()
                .setPath("/ports/port[name=*]/mtu")
                .setAttrName("mtu")
                .setValueType(ValueType.UINT)
                .addTypeOpts(16)
                .addRange("68..9216")
                .setDefault("1500")
                .addDefaults("1500")
                .build());
  }

  private SetRequest.Builder edits(String... edits) {
    return Api.setOf(box.name(), edits);
  }

  private TransactionInfo set(SetRequest.Builder request) throws InvalidProtocolBufferException {
    RegisteredExtension info = api.gnmi().set(request.build()).getExtension(0).getRegisteredExt();
    assertThat(info.getIdValue()).isEqualTo(110);
    return TransactionInfo.parseFrom(info.getMsg());
  }

  private RollbackResponse rollBack(long index) {
    return admin.rollbackTransaction(RollbackRequest.newBuilder().setIndex(index).build());
  }

  private Transaction transaction(long index) {
    return transactions
        .getTransaction(GetTransactionRequest.newBuilder().setIndex(index).build())
        .getTransaction();
  }

  private Configuration configuration() {
    return configurations
        .getConfiguration(
            GetConfigurationRequest.newBuilder()
                .setConfigurationId(box.name() + "-" + MODEL)
                .build())
        .getConfiguration();
  }

  private Extension override(String version) {
    var model = TargetTypeVersion.newBuilder().setTargetType("lab").setTargetVersion(version);
    return extension(
        112, TargetVersionOverrides.newBuilder().putOverrides(box.name(), model.build()));
  }

  private static Extension extension(int id, Message.Builder message) {
    return Extension.newBuilder()
        .setRegisteredExt(
            RegisteredExtension.newBuilder().setIdValue(id).setMsg(message.build().toByteString()))
        .build();
  }

  private static Configuration first(
      Iterator<WatchConfigurationsResponse> watch, ConfigurationEvent.EventType type) {
    return Stream.generate(() -> watch.next().getEvent())
        .filter(event -> event.getType() == type)
        .findFirst()
        .orElseThrow()
        .getConfiguration();
  }

  private static String line(WatchTransactionsResponse answer) {
    Transaction transaction = answer.getEvent().getTransaction();
    return "%s %d %s"
        .formatted(
            answer.getEvent().getType(),
            transaction.getIndex(),
            transaction.getStatus().getState());
  }
}
