package io.lockstep.controller.web;

import com.google.common.primitives.Longs;
import io.lockstep.model.BadInput;
import io.netty.handler.codec.http.HttpHeaders;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * A decoded GET or HEAD request. No route takes a body.
 *
 * @param tls null on a plain-text connection
 */
record WebRequest(
    String path,
    Map<String, List<String>> query,
    HttpHeaders headers,
    InetSocketAddress peer,
    @Nullable SSLSession tls) {

  /** A query parameter, or empty if it is absent. */
  String parameter(String name) {
    return query.getOrDefault(name, List.of("")).get(0);
  }

  long number(String name, long most) throws BadInput {
    Long number = Longs.tryParse(parameter(name));
    if (number == null || number < 0 || number > most) {
      throw new BadInput(
          name + " must be a number from 0 " + (most == Long.MAX_VALUE ? "up" : "to " + most));
    }
    return number;
  }
}
