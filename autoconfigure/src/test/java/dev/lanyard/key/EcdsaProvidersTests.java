package dev.lanyard.key;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.Values;
import java.security.Provider;
import java.security.interfaces.ECPublicKey;
import java.util.Arrays;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The other tests run on Corretto, where it loads. */
class EcdsaProvidersTests {

    @ParameterizedTest
    @ValueSource(strings = {"ES256", "ES384", "ES512"})
    void bouncyCastleAndTheJdkAgree(String algorithm) throws Exception {
        TestKey key = TestKey.of(algorithm);
        String good = key.sign(Values.map("sub", "ada"));
        int signatureAt = good.lastIndexOf('.') + 1;
        String zeros = good.substring(0, signatureAt) + "A".repeat(good.length() - signatureAt);
        String another = TestKey.of(algorithm).sign(Values.map("sub", "ada"));

        for (Provider provider : Arrays.asList(new BouncyCastleProvider(), null)) {
            ECDSAVerifier verifier =
                    EcdsaProviders.verifier((ECPublicKey) key.pair().getPublic(), provider);

            assertThat(verifier.getJCAContext().getProvider()).isSameAs(provider);
            assertThat(JWSObject.parse(good).verify(verifier)).isTrue();
            assertThat(JWSObject.parse(zeros).verify(verifier)).isFalse();
            assertThat(JWSObject.parse(another).verify(verifier)).isFalse();
        }
    }
}
