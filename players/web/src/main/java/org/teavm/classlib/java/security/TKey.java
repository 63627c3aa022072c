package org.teavm.classlib.java.security;

/** {@code Key}. */
public interface TKey {
  byte[] getEncoded();
}
