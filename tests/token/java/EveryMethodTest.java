import static com.mob.crypto.GMCryptoMod.*;
import static com.mob.crypto.ResultCodeException.*;
import static org.junit.Assert.*;

import com.mob.crypto.*;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.Before;
import org.junit.Test;

/** The rules that hold for every method, tried on every method. */
public class EveryMethodTest extends Fixture {
    private final Map<Class<?>, Object> samples = new HashMap<>();
    private Object[] objects;
    private IApplication application;
    private IContainer container;
    private ISessionKey key;

    @Before
    public void openOneOfEach() throws Exception {
        application = application("a");
        container = application.SSF_CreateContainer("c");
        key = container.SSF_SetSymmKey(KEY, SGD_SM4_ECB);
        objects = new Object[] {module, application, container, container.SSF_CreateDigest(), key,
            key.SSF_CreateMac(), key.SSF_CreateHMAC()};
        samples.put(String.class, "sample");
        samples.put(byte[].class, KEY);
        samples.put(long.class, SGD_SM4_ECB);
        samples.put(int.class, 0);
        samples.put(boolean.class, true);
        samples.put(BlockCipherParam.class, new BlockCipherParam());
        samples.put(OutputStream.class, new ByteArrayOutputStream());
        samples.put(InputStream.class, new ByteArrayInputStream(KEY));
        samples.put(IApplication.class, application);
    }

    private static Method[] methodsOf(Object object) {
        return object.getClass().getInterfaces()[0].getDeclaredMethods();
    }

    private Object[] argumentsFor(Method method) {
        Object[] arguments = new Object[method.getParameterCount()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = samples.get(method.getParameterTypes()[i]);
        }
        return arguments;
    }

    private static void assertFails(int code, Object object, Method method, Object[] arguments) {
        Throwable e = assertThrows(method.toString(), InvocationTargetException.class,
                () -> method.invoke(object, arguments)).getCause();
        assertEquals(method + ": " + e, code, ((ResultCodeException) e).getResultCode());
    }

    /** Returns how many methods it tried. */
    private int assertClosedFrom(int first) throws Exception {
        int count = 0;
        for (int i = first; i < objects.length; i++) {
            for (Method method : methodsOf(objects[i])) {
                if (method.getName().equals("close")) {
                    method.invoke(objects[i]);
                } else {
                    assertFails(SSF_OBJERR, objects[i], method, argumentsFor(method));
                    count++;
                }
            }
        }
        return count;
    }

    @Test
    public void closingFromTheLeaves() throws Exception {
        key.SSF_DestroySessionKey();
        assertClosedFrom(4);
        container.SSF_CloseContainer();
        assertClosedFrom(2);
        application.SSF_CloseApplication();
        assertClosedFrom(1);
        module.SSF_DisconnectMod();
        assertEquals(74, assertClosedFrom(0));
    }

    @Test
    public void closingAnApplicationClosesAllInIt() throws Exception {
        application.close();
        module.SSF_OpenApplication("a").SSF_OpenContainer("c").SSF_SetSymmKey(KEY, SGD_SM4_ECB);
        assertClosedFrom(1);
    }

    @Test
    public void disconnectingClosesEverything() throws Exception {
        module.close();
        module = api.SSF_ConnectMod(name);
        assertClosedFrom(0);
    }

    @Test
    public void nullAndNegativeArgumentsAreRefused() throws Exception {
        int count = 0;
        List<Object> all = new ArrayList<>(Arrays.asList(objects));
        all.add(api);
        for (Object object : all) {
            for (Method method : methodsOf(object)) {
                Class<?>[] types = method.getParameterTypes();
                for (int i = 0; i < types.length; i++) {
                    boolean isOptional = method.getName().equals("SSF_DigestInit") && i > 0;
                    if (types[i] != boolean.class && !isOptional) {
                        Object[] arguments = argumentsFor(method);
                        arguments[i] = types[i].isPrimitive() ? (Object) (-2) : null;
                        assertFails(SSF_INVALIDPARAMERR, object, method, arguments);
                        count++;
                    }
                }
            }
        }
        assertTrue(count > 100);
    }
}
