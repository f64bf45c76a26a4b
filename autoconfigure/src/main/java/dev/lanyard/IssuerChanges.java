package dev.lanyard;

/** Inject this bean to tell Lanyard that your {@link IssuerLookup} now has another answer. */
public interface IssuerChanges {
    /**
     * Says that an issuer was added, changed or removed. The next request that names it asks your lookup again, on every
     * instance that shares this one's store. Call it after your transaction has committed.
     */
    void changed(String iss);
}
