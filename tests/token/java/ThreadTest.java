import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.After;
import org.junit.Test;

public class ThreadTest extends Fixture {
    private static final int THREADS = 8;

    private final ExecutorService pool = Executors.newFixedThreadPool(THREADS);

    private interface Work {
        void run(int thread) throws Exception;
    }

    @After
    public void stop() {
        pool.shutdownNow();
    }

    private List<Future<?>> start(Work work) {
        List<Future<?>> running = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            int thread = i;
            running.add(pool.submit((Callable<Void>) () -> {
                work.run(thread);
                return null;
            }));
        }
        return running;
    }

    private static void finish(List<Future<?>> running) throws Exception {
        for (Future<?> each : running) {
            each.get();
        }
    }

    private static void work(IModule module, IApplication application, int thread)
            throws Exception {
        byte[] data = noise(40000 + 16 * thread);
        byte[] expected = Peer.sm4(SGD_SM4_CBC, KEY, KEY, data);
        for (int round = 0; round < 3; round++) {
            try (IContainer container = application.SSF_CreateContainer(thread + "号" + round)) {
                byte[] publicKey = container.SSF_GenSM2KeyPair(SGD_SM2_1);
                assertSigns(container, publicKey);
                for (int i = 0; i < 10; i++) {
                    ISessionKey key = container.SSF_SetSymmKey(KEY, SGD_SM4_CBC);
                    key.SSF_EncryptInit(param(KEY, 0));
                    assertArrayEquals(expected, key.SSF_Encrypt(data, 0, data.length));
                }
                module.SSF_BackupApplication(new ByteArrayOutputStream(), application);
            }
        }
    }

    @Test
    public void eightThreadsShareAConnection() throws Exception {
        IApplication application = application("a");
        finish(start(thread -> work(module, application, thread)));
        assertEquals(3 * THREADS, application.SSF_EnumContainer().size());
    }

    @Test
    public void eightThreadsEachConnect() throws Exception {
        IApplication application = application("a");
        finish(start(thread -> {
            try (IModule own = api.SSF_ConnectMod(name)) {
                IApplication opened = own.SSF_OpenApplication("a");
                opened.SSF_VerifyPIN(USER_TYPE, USER_PIN);
                work(own, opened, thread);
            }
        }));
        assertEquals(3 * THREADS, application.SSF_EnumContainer().size());
    }

    @Test
    public void closingUnderBusyThreadsGivesObjErr() throws Exception {
        IContainer container = container();
        byte[] publicKey = container.SSF_GenSM2KeyPair(SGD_SM2_1);
        byte[] data = noise(100000);
        CountDownLatch busy = new CountDownLatch(THREADS);
        List<Future<?>> running = start(thread -> fails(SSF_OBJERR, () -> {
            for (boolean isFirst = true; ; isFirst = false) {
                try (ISessionKey key = container.SSF_SetSymmKey(KEY, SGD_SM4_ECB)) {
                    key.SSF_DecryptInit(new BlockCipherParam());
                    key.SSF_DecryptUpdate(data, 0, data.length);
                    IHMAC hmac = key.SSF_CreateHMAC();
                    hmac.SSF_HMACInit(SGD_SM3);
                    container.SSF_SM2SignData(digest(container, publicKey, hmac.SSF_HMACFinal()));
                } finally {
                    if (isFirst) {
                        busy.countDown();
                    }
                }
            }
        }));
        busy.await();
        module.SSF_DisconnectMod();
        finish(running);
    }

    @Test
    public void theLockKeepsOthersWaiting() throws Exception {
        try (IModule other = api.SSF_ConnectMod(name)) {
            module.SSF_LockMod(0xFFFFFFFF);
            fails(SSF_TIMEOUTERR, () -> other.SSF_LockMod(10));
            fails(SSF_MODLOCKED, other::SSF_DisconnectMod);
            api.SSF_ConnectMod(name).close();

            Future<byte[]> waiting = pool.submit(() -> other.SSF_GenRandom(8));
            assertThrows(TimeoutException.class, () -> waiting.get(100, TimeUnit.MILLISECONDS));
            System.gc(); // which a pinned array would block
            module.SSF_UnlockMod();
            assertEquals(8, waiting.get().length);

            other.SSF_LockMod(0xFFFFFFFFL);
            other.SSF_DisconnectMod();
            module.SSF_LockMod(0);
        }
    }
}
