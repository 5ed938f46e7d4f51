package io.lockstep.controller.log.ratis;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import org.apache.ratis.io.MD5Hash;
import org.apache.ratis.util.MD5FileUtil;

/** Computes the digest that Ratis keeps beside a snapshot. Ratis's own method fails above 2 GiB. */
final class SnapshotDigest {
  private SnapshotDigest() {}

  static MD5Hash of(Path snapshot) throws IOException {
    MessageDigest digest = MD5FileUtil.newMD5();
    Files.copy(snapshot, new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    return MD5Hash.newInstance(digest.digest());
  }
}
