import com.mob.crypto.*;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.Arrays;

/** For `make bench-java`: SM4 updates through Java, beside the engine as `smx speed` times it. */
public final class Speed {
    private static final double GOAL = 0.5;
    private static final int ROUNDS = 5;
    private static final int WARM_UP_ROUNDS = 6;
    private static final long ROUND_NS = 250_000_000;

    private static String smx;

    private Speed() {}

    private static String run(String... words) throws Exception {
        String[] line = new String[words.length + 1];
        line[0] = smx;
        System.arraycopy(words, 0, line, 1, words.length);
        Process process = new ProcessBuilder(line).redirectErrorStream(true).start();
        StringBuilder output = new StringBuilder();
        new BufferedReader(new InputStreamReader(process.getInputStream(), "UTF-8"))
                .lines().forEach(output::append);
        if (process.waitFor() != 0) {
            throw new IllegalStateException(output.toString());
        }
        return output.toString();
    }

    private static double engineRate(String row) throws Exception {
        return Double.parseDouble(
                run("speed", "--json", row).replaceAll(".*\"per_second\": ([0-9.]+).*", "$1"));
    }

    private static double javaRate(ISessionKey key, boolean decrypts, byte[] data)
            throws Exception {
        long start = System.nanoTime();
        long bytes = 0;
        long elapsed;
        do {
            bytes += (decrypts ? key.SSF_DecryptUpdate(data, 0, data.length)
                    : key.SSF_EncryptUpdate(data, 0, data.length)).length;
            elapsed = System.nanoTime() - start;
        } while (elapsed < ROUND_NS);
        return bytes * 1e9 / elapsed;
    }

    /** The median of each side, once the JVM has compiled and its heap has grown. */
    private static void compare(IContainer container, String row, long mode, boolean decrypts)
            throws Exception {
        BlockCipherParam param = new BlockCipherParam();
        param.iv = new byte[16];
        ISessionKey key = container.SSF_SetSymmKey(new byte[16], mode);
        if (decrypts) {
            key.SSF_DecryptInit(param);
        } else {
            key.SSF_EncryptInit(param);
        }
        for (int kib : new int[] {64, 1024}) {
            byte[] data = new byte[kib << 10];
            double[] java = new double[ROUNDS];
            double[] engine = new double[ROUNDS];
            for (int i = 0; i < WARM_UP_ROUNDS; i++) {
                javaRate(key, decrypts, data);
            }
            for (int i = 0; i < ROUNDS; i++) {
                engine[i] = engineRate(row + "-16k");
                java[i] = javaRate(key, decrypts, data);
            }
            Arrays.sort(java);
            Arrays.sort(engine);
            double share = java[ROUNDS / 2] / engine[ROUNDS / 2];
            System.out.printf("%-16s %5d KiB %6.0f MB/s, engine %6.0f MB/s: %.2f, %s%n", row, kib,
                    java[ROUNDS / 2] / 1e6, engine[ROUNDS / 2] / 1e6, share,
                    share >= GOAL ? "goal met" : "GOAL MISSED");
        }
    }

    public static void main(String[] arguments) throws Exception {
        smx = arguments[0];
        run("token", "init", "speed", "--app", "a", "--pin", "123456", "--admin-pin", "123456");
        run("token", "container", "create", "speed", "--container", "c", "--pin", "123456");
        try (IModule module = new GMCryptoMod().SSF_ConnectMod("speed")) {
            IContainer container = module.SSF_OpenApplication("a").SSF_OpenContainer("c");
            compare(container, "sm4-ecb", GMCryptoMod.SGD_SM4_ECB, false);
            compare(container, "sm4-cbc-decrypt", GMCryptoMod.SGD_SM4_CBC, true);
            compare(container, "sm4-cbc-encrypt", GMCryptoMod.SGD_SM4_CBC, false);
        }
    }
}
