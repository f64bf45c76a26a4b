package dev.lanyard.key;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import dev.lanyard.support.LogText;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.Signature;
import java.security.interfaces.ECPublicKey;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.ClassUtils;

/** Verifies ECDSA with a faster provider than the JDK's, when the application has one. None is installed JVM-wide. */
final class EcdsaProviders {

    private static final Logger log = LoggerFactory.getLogger(EcdsaProviders.class);
    private static final String CORRETTO = "com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider";
    private static final String BOUNCY_CASTLE = "org.bouncycastle.jce.provider.BouncyCastleProvider";

    private static final @Nullable Provider FASTEST = Stream.of(CORRETTO, BOUNCY_CASTLE)
            .map(EcdsaProviders::load)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);

    private EcdsaProviders() {}

    static ECDSAVerifier verifier(ECPublicKey key) throws JOSEException, GeneralSecurityException {
        return verifier(key, FASTEST);
    }

    static ECDSAVerifier verifier(ECPublicKey key, @Nullable Provider provider)
            throws JOSEException, GeneralSecurityException {
        if (provider == null) {
            return new ECDSAVerifier(key);
        }
        // Translated once, or the provider would parse the key, and work out its tables, for every signature.
        ECDSAVerifier verifier = new ECDSAVerifier(
                (ECPublicKey) KeyFactory.getInstance("EC", provider).translateKey(key));
        verifier.getJCAContext().setProvider(provider);
        return verifier;
    }

    private static @Nullable Provider load(String className) {
        // A JVM that has been set up for FIPS must keep to its own provider.
        boolean fips = className.equals(BOUNCY_CASTLE)
                && Stream.of(java.security.Security.getProviders())
                        .anyMatch(installed -> installed.getName().contains("FIPS"));
        if (fips || !ClassUtils.isPresent(className, EcdsaProviders.class.getClassLoader())) {
            return null;
        }
        try {
            Class<?> type = Class.forName(className);
            Provider provider;
            if (className.equals(CORRETTO)) {
                provider = (Provider) type.getField("INSTANCE").get(null);
                type.getMethod("assertHealthy").invoke(provider);
            } else {
                provider = (Provider) type.getConstructor().newInstance();
                Signature.getInstance("SHA256withECDSA", provider);
            }
            log.info("ECDSA signatures are verified by {}", provider);
            return provider;
        } catch (ReflectiveOperationException | GeneralSecurityException | LinkageError e) {
            log.warn(
                    "{} does not run here, so it verifies no signature: {}",
                    className,
                    LogText.of(NestedExceptionUtils.getMostSpecificCause(e)));
            return null;
        }
    }
}
