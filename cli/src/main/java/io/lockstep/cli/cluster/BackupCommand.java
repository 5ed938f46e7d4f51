package io.lockstep.cli.cluster;

import io.lockstep.api.v1.BackupChunk;
import io.lockstep.api.v1.BackupRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ResumableStream;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.controller.cluster.Snapshots;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = {
      "Save the running cluster's whole state to a file.",
      "The file appears, or replaces an older backup, only when it is complete. No other file is replaced. Only its owner can read it."
    },
    footer = {"Example:", "  lockstep cluster backup lockstep.backup"})
final class BackupCommand extends ClientCommand {
  @Parameters(paramLabel = "FILE", description = "Where to save it.")
  Path file = Path.of("");

  @Override
  protected ExitCode run(Client client) throws IOException, InterruptedException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new CommandFailure(file + ": its folder does not exist");
    }
    requireReplaceable();
    Path partial = Files.createTempFile(folder, ".lockstep-backup", ".partial");
    partial.toFile().deleteOnExit();
    try {
      download(client, partial);
      requireReplaceable();
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
    try (FileChannel entries = FileChannel.open(folder)) {
      entries.force(true);
    }
    long bytes = Files.size(file);
    print(
        Json.object().put("file", file.toString()).put("bytes", bytes),
        () -> terminal().print("Saved " + file + ", " + Phrases.count(bytes, "byte") + "."));
    return ExitCode.DONE;
  }

  private void requireReplaceable() throws IOException {
    if (!Files.exists(file)) {
      return;
    }
    if (!Files.isRegularFile(file)) {
      throw new CommandFailure(file + ": it exists, and is not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      if (Files.size(file) > 0 && !Snapshots.hasHeader(in)) {
        throw new CommandFailure(file + ": it exists and is not a backup, so it is not replaced");
      }
    }
  }

  private static void download(Client client, Path to) throws IOException, InterruptedException {
    // Backups from two nodes differ, so each attempt rewrites the file from the start.
    AtomicBoolean restarted = new AtomicBoolean();
    Supplier<BackupRequest> request =
        () -> {
          restarted.set(true);
          return BackupRequest.getDefaultInstance();
        };
    try (FileChannel out = FileChannel.open(to, StandardOpenOption.WRITE);
        ResumableStream<BackupChunk> stream =
            client.stream(ClusterServiceGrpc.getBackupMethod(), request)) {
      for (BackupChunk chunk = stream.next(); chunk != null; chunk = stream.next()) {
        if (restarted.getAndSet(false)) {
          out.truncate(0);
        }
        chunk.getData().writeTo(Channels.newOutputStream(out));
      }
      out.force(true);
    }
  }
}
