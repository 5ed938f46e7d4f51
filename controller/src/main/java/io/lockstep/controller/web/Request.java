package io.lockstep.controller.web;

import io.netty.handler.codec.http.HttpHeaders;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * A GET or a HEAD, decoded. Nothing here takes a body.
 *
 * @param tls null on a connection in plain text
 */
public record Request(
    String path,
    Map<String, List<String>> query,
    HttpHeaders headers,
    SocketAddress peer,
    @Nullable SSLSession tls) {

  /** Empty if it is not given. */
  String parameter(String name) {
    return query.getOrDefault(name, List.of("")).get(0);
  }
}
