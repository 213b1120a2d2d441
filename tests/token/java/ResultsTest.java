package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.assertEquals;

import java.lang.reflect.Field;
import java.util.TreeSet;
import org.junit.Test;

/** The failures that a software token in good health cannot be made to give. */
public class ResultsTest {
    private static void assertGives(int code, int skfNumber, int refusal) {
        ResultCodeException e = Results.exception(0x0A000000 + skfNumber, refusal, 0, "cause");
        assertEquals(code, e.getResultCode());
        assertEquals(-1, e.getRetryCount());
    }

    @Test
    public void aFaultyModuleGetsTheStandardsCodes() {
        assertGives(SSF_UNKNOWNERR, 0x02, 0x10002); // a reply that makes no sense
        assertGives(SSF_GENRANDERR, 0x02, 0x6F00);
        assertGives(SSF_NOTSUPPORTYETERR, 0x03, 0x6D00);
        assertGives(SSF_NOTSUPPORTYETERR, 0x03, 0x6A81);
        assertGives(SSF_HARDWAREERR, 0x01, 0x10001);
        assertGives(SSF_MEMORYERR, 0x0E, 0);
        assertGives(SSF_FAIL, 0x01, 0x6985);
        assertGives(SSF_FAIL, 0x40, 0); // it has no partner
    }

    @Test
    public void annexAHasSixtyOneCodesInARow() throws Exception {
        TreeSet<Integer> codes = new TreeSet<>();
        for (Field field : ResultCodeException.class.getFields()) {
            codes.add(field.getInt(null));
        }
        assertEquals(61, codes.size());
        assertEquals(0x0D000001, (int) codes.first());
        assertEquals(0x0D00003D, (int) codes.last());
    }
}
