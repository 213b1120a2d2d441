package com.mob.crypto;

import static com.mob.crypto.ResultCodeException.SSF_OBJERR;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A native handle, in the tree of all that is open on one connection. Using a handle needs no lock,
 * since the library refuses one that another thread has just closed.
 */
class Resource implements AutoCloseable {
    /** Held from getting a handle until it is in the tree, and while closing. */
    final Object tree;

    private final Resource parent;
    private final String name;
    private final Set<Resource> children = new LinkedHashSet<>();
    private volatile long handle;

    /** Only a connection has no parent, and only applications and containers have names. */
    Resource(Resource parent, String name, long handle) {
        this.tree = parent != null ? parent.tree : new Object();
        this.parent = parent;
        this.name = name;
        this.handle = handle;
        if (parent != null) {
            parent.children.add(this);
        }
    }

    final boolean isOpen() {
        return handle != 0;
    }

    final long handle() throws ResultCodeException {
        long open = handle;
        Args.require(open != 0, SSF_OBJERR, "the object is closed");
        return open;
    }

    final boolean isChildOf(Resource other) {
        return parent == other;
    }

    final List<Resource> childrenNamed(String wanted) {
        List<Resource> found = new ArrayList<>();
        for (Resource child : children) {
            if (wanted.equals(child.name)) {
                found.add(child);
            }
        }
        return found;
    }

    /** What the standard's close methods do. */
    final void closeOnce() throws ResultCodeException {
        synchronized (tree) {
            handle();
            close();
        }
    }

    @Override
    public final void close() {
        synchronized (tree) {
            // Disconnecting drops every handle at once, and so never waits for the module.
            release(parent != null);
        }
    }

    private void release(boolean eachChild) {
        long open = handle;
        if (open == 0) {
            return;
        }
        handle = 0;
        for (Resource child : new ArrayList<>(children)) {
            child.release(eachChild);
        }
        if (parent != null) {
            parent.children.remove(this);
        }
        if (eachChild || parent == null) {
            Native.close(open);
        }
    }
}
