package org.teavm.classlib.java.security;

/** {@code PublicKey}. */
public interface TPublicKey extends TKey {}
