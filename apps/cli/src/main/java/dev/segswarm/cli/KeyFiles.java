package dev.segswarm.cli;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads Ed25519 keys from PEM files, as {@code segswarm keygen} and OpenSSL write them. */
final class KeyFiles {
  private KeyFiles() {}

  static final class Private implements ITypeConverter<PrivateKey> {
    @Override
    public PrivateKey convert(String file) {
      try {
        return KeyFactory.getInstance("Ed25519")
            .generatePrivate(new PKCS8EncodedKeySpec(block(file, "PRIVATE KEY")));
      } catch (GeneralSecurityException e) {
        throw notEd25519(file);
      }
    }
  }

  static final class Public implements ITypeConverter<PublicKey> {
    @Override
    public PublicKey convert(String file) {
      try {
        return KeyFactory.getInstance("Ed25519")
            .generatePublic(new X509EncodedKeySpec(block(file, "PUBLIC KEY")));
      } catch (GeneralSecurityException e) {
        throw notEd25519(file);
      }
    }
  }

  private static byte[] block(String file, String label) {
    String text;
    try {
      text = TextFile.read(HomePaths.of(file));
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
    Matcher block = Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END").matcher(text);
    if (!block.find()) {
      Matcher other = Pattern.compile("-----BEGIN ([A-Z ]{1,40})-----").matcher(text);
      String found = other.find() ? ", but '" + other.group(1) + "'" : "";
      throw new TypeConversionException(file + " has no '" + label + "' in PEM form" + found);
    }
    try {
      return Base64.getMimeDecoder().decode(block.group(1));
    } catch (IllegalArgumentException e) {
      throw notEd25519(file);
    }
  }

  private static TypeConversionException notEd25519(String file) {
    return new TypeConversionException(file + " has no Ed25519 key; 'segswarm keygen' makes one");
  }
}
