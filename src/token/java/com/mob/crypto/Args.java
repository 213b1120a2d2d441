package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.SSF_INVALIDPARAMERR;
import static com.mob.crypto.ResultCodeException.SSF_NOTSUPPORTALG;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;

/** The checks and conversions that arguments pass on their way to {@link Native}. */
final class Args {
    static final Charset UTF_8 = Charset.forName("UTF-8");
    static final byte[] EMPTY = new byte[0];

    /** Longer than any name or PIN, so that what is cut here is still refused for its length. */
    private static final int MAX_TEXT_LEN = 256;

    private Args() {}

    static void require(boolean holds, int resultCode, String cause) throws ResultCodeException {
        if (!holds) {
            throw new ResultCodeException(resultCode, cause);
        }
    }

    static <T> T given(T argument) throws ResultCodeException {
        require(argument != null, SSF_INVALIDPARAMERR, "an argument is null");
        return argument;
    }

    static int within(long number, long min, long max) throws ResultCodeException {
        if (number < min || number > max) {
            throw new ResultCodeException(
                    SSF_INVALIDPARAMERR, number + " is not from " + min + " to " + max);
        }
        return (int) number;
    }

    static int unsigned(long number) throws ResultCodeException {
        return within(number, 0, 0xFFFFFFFFL);
    }

    static void range(byte[] data, int offset, int length) throws ResultCodeException {
        within(offset, 0, given(data).length);
        within(length, 0, data.length - offset);
    }

    static int algorithm(long algId, long... offered) throws ResultCodeException {
        int id = unsigned(algId);
        for (long candidate : offered) {
            if (candidate == algId) {
                return id;
            }
        }
        throw new ResultCodeException(
                SSF_NOTSUPPORTALG, String.format("algorithm 0x%X is not offered here", algId));
    }

    /**
     * Real UTF-8, which JNI's is not. String.getBytes would turn half a surrogate pair into a
     * question mark, and so let two PINs pass for each other.
     */
    static byte[] utf8(String text) throws ResultCodeException {
        require(given(text).indexOf('\0') < 0, SSF_INVALIDPARAMERR, "the text holds a NUL");
        ByteBuffer buffer = ByteBuffer.allocate(MAX_TEXT_LEN);
        try {
            require(!UTF_8.newEncoder().encode(CharBuffer.wrap(text), buffer, true).isError(),
                    SSF_INVALIDPARAMERR, "the text holds half a surrogate pair");
            return Arrays.copyOf(buffer.array(), buffer.position());
        } finally {
            wipe(buffer.array());
        }
    }

    static void wipe(byte[] secret) {
        Arrays.fill(secret, (byte) 0);
    }

    /** A PIN's bytes, which closing wipes. */
    static final class Pin implements AutoCloseable {
        final byte[] bytes;

        Pin(String text) throws ResultCodeException {
            bytes = utf8(text);
        }

        @Override
        public void close() {
            wipe(bytes);
        }
    }
}
