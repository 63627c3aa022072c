package org.teavm.classlib.java.security;

/** {@code PrivateKey}. A page never has one. */
public interface TPrivateKey extends TKey {}
