package io.lockstep.cli.interop;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.joining;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.stub.ClientCalls;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An operator's own gNMI client, which configures a server by hand and looks at it. It uses none of
 * Lockstep's code for paths and values, so that a fault there cannot hide itself.
 *
 * <p>Values are text: digits are a number, {@code true} and {@code false} a boolean, and {@code [a,
 * b]} a leaf-list.
 */
final class OutsideClient implements AutoCloseable {
  private static final Pattern ELEMENT = Pattern.compile("/([\\w-]+)(?:\\[([\\w-]+)=([^]]+)])?");

  private final ManagedChannel channel;

  OutsideClient(int port) {
    channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .build();
  }

  void set(Map<String, String> leaves) {
    SetRequest.Builder set = SetRequest.newBuilder();
    leaves.forEach(
        (path, value) -> set.addUpdateBuilder().setPath(path(path)).setVal(value(value)));
    stub().set(set.build());
  }

  void delete(String path) {
    stub().set(SetRequest.newBuilder().addDelete(path(path)).build());
  }

  /** The leaves under these paths, by a Get. */
  SortedMap<String, String> get(List<String> paths) {
    GetRequest.Builder get = GetRequest.newBuilder().setEncoding(Encoding.PROTO);
    paths.forEach(path -> get.addPath(path(path)));
    return leaves(stub().get(get.build()).getNotificationList());
  }

  /** All leaves of the origin {@code openconfig}, by a subscription of the mode ONCE. */
  SortedMap<String, String> subscribeOnce() {
    SubscribeRequest.Builder request = SubscribeRequest.newBuilder();
    request
        .getSubscribeBuilder()
        .setMode(SubscriptionList.Mode.ONCE)
        .addSubscriptionBuilder()
        .getPathBuilder()
        .setOrigin("openconfig");
    List<Notification> notifications = new ArrayList<>();
    ClientCalls.blockingServerStreamingCall(
            channel,
            gNMIGrpc.getSubscribeMethod(),
            CallOptions.DEFAULT.withDeadlineAfter(1, MINUTES),
            request.build())
        .forEachRemaining(response -> notifications.add(response.getUpdate()));
    return leaves(notifications);
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  private gNMIGrpc.gNMIBlockingStub stub() {
    return gNMIGrpc.newBlockingStub(channel).withDeadlineAfter(1, MINUTES);
  }

  private static SortedMap<String, String> leaves(List<Notification> notifications) {
    SortedMap<String, String> leaves = new TreeMap<>();
    for (Notification notification : notifications) {
      for (Update update : notification.getUpdateList()) {
        leaves.put(text(notification.getPrefix()) + text(update.getPath()), text(update.getVal()));
      }
    }
    return leaves;
  }

  private static Path path(String text) {
    Path.Builder path = Path.newBuilder();
    for (var match : ELEMENT.matcher(text).results().toList()) {
      PathElem.Builder element = path.addElemBuilder().setName(match.group(1));
      if (match.group(2) != null) {
        element.putKey(match.group(2), match.group(3));
      }
    }
    return path.build();
  }

  private static String text(Path path) {
    StringBuilder text = new StringBuilder();
    for (PathElem element : path.getElemList()) {
      text.append('/').append(element.getName());
      new TreeMap<>(element.getKeyMap())
          .forEach((key, value) -> text.append("[%s=%s]".formatted(key, value)));
    }
    return text.toString();
  }

  private static TypedValue value(String text) {
    TypedValue.Builder value = TypedValue.newBuilder();
    if (text.matches("\\d+")) {
      value.setUintVal(Long.parseLong(text));
    } else if (text.matches("true|false")) {
      value.setBoolVal(Boolean.parseBoolean(text));
    } else if (text.startsWith("[")) {
      Stream.of(text.substring(1, text.length() - 1).split(", ", -1))
          .forEach(element -> value.getLeaflistValBuilder().addElement(value(element)));
    } else {
      value.setStringVal(text);
    }
    return value.build();
  }

  private static String text(TypedValue value) {
    return switch (value.getValueCase()) {
      case STRING_VAL -> value.getStringVal();
      case UINT_VAL -> Long.toUnsignedString(value.getUintVal());
      case BOOL_VAL -> Boolean.toString(value.getBoolVal());
      case LEAFLIST_VAL ->
          value.getLeaflistVal().getElementList().stream()
              .map(OutsideClient::text)
              .collect(joining(", ", "[", "]"));
      default -> value.toString();
    };
  }
}
