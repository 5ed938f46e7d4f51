package io.lockstep.cli.faults;

import com.google.common.util.concurrent.RateLimiter;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The network path from one process to another: TCP proxies that can be cut together. Thread-safe.
 */
public final class Link implements AutoCloseable {
  public enum Cut {
    /** Connections are reset, and new ones too. */
    RESET,
    /** Bytes are held back and arrive late, unless their sender has hung up by then. */
    SILENCE
  }

  private static final int MAX_HELD_BYTES = 8 << 20;
  private static final int LOOK_AGAIN_MILLIS = 20;

  private final Set<Closeable> listeners = ConcurrentHashMap.newKeySet();
  private final Set<Closeable> connections = ConcurrentHashMap.newKeySet();
  private final AtomicLong carried = new AtomicLong();
  private volatile Cut cut;
  private volatile RateLimiter bandwidth;
  private volatile long silentFrom = Long.MAX_VALUE;

  /** Cuts the link by silence once this many bytes have entered it. */
  public void silenceAfter(long bytes) {
    silentFrom = bytes;
  }

  public boolean isCut() {
    return cut != null;
  }

  /** Limits the bytes that pass in a second, in both directions together. */
  public void limit(int bytesPerSecond) {
    bandwidth = RateLimiter.create(bytesPerSecond);
  }

  /** How many bytes have entered the link. */
  public long carried() {
    return carried.get();
  }

  /** Passes what arrives at a port of this address on to the same port of 127.0.0.1. */
  public void carry(String address, int port) throws IOException {
    ServerSocket listener = new ServerSocket(port, 50, InetAddress.getByName(address));
    listeners.add(listener);
    spawn(
        () -> {
          while (true) {
            Socket near = listener.accept();
            spawn(() -> connect(near, port));
          }
        });
  }

  public synchronized void cut(Cut how) {
    cut = how;
    if (how == Cut.RESET) {
      connections.forEach(Link::hangUp);
    }
    notifyAll();
  }

  public void heal() {
    cut(null);
  }

  @Override
  public void close() {
    listeners.forEach(Link::hangUp);
    cut(Cut.RESET);
  }

  private void connect(Socket near, int port) throws IOException, InterruptedException {
    Socket far = new Socket(Proxy.NO_PROXY);
    Closeable both =
        () -> {
          hangUp(near);
          hangUp(far);
        };
    connections.add(both);
    try (both) {
      awaitEndOfSilence();
      if (cut != Cut.RESET) {
        far.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        spawn(() -> pump(far, near, both));
        pump(near, far, both);
      }
    } finally {
      connections.remove(both);
    }
  }

  private void pump(Socket from, Socket to, Closeable both)
      throws IOException, InterruptedException {
    ByteArrayOutputStream held = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 16];
    try {
      to.setTcpNoDelay(true);
      for (int count = 0; count >= 0; count = read(from, buffer, held.size() > 0)) {
        if (carried.addAndGet(count) >= silentFrom) {
          silentFrom = Long.MAX_VALUE;
          cut(Cut.SILENCE);
        }
        if (bandwidth != null && count > 0) {
          bandwidth.acquire(count);
        }
        held.write(buffer, 0, count);
        if (held.size() > MAX_HELD_BYTES) {
          awaitEndOfSilence();
        }
        if (cut == null) {
          held.writeTo(to.getOutputStream());
          held.reset();
        }
      }
    } finally {
      awaitEndOfSilence();
      both.close();
    }
  }

  private static int read(Socket from, byte[] buffer, boolean briefly) throws IOException {
    from.setSoTimeout(briefly ? LOOK_AGAIN_MILLIS : 0);
    try {
      return from.getInputStream().read(buffer);
    } catch (SocketTimeoutException nothingYet) {
      return 0;
    }
  }

  private synchronized void awaitEndOfSilence() throws InterruptedException {
    while (cut == Cut.SILENCE) {
      wait();
    }
  }

  private static void hangUp(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Task {
    void run() throws IOException, InterruptedException;
  }

  private static void spawn(Task task) {
    Thread thread =
        new Thread(
            () -> {
              try {
                task.run();
              } catch (IOException | InterruptedException e) {
                // A socket has closed, which is how every task ends.
              }
            },
            "link");
    thread.setDaemon(true);
    thread.start();
  }
}
