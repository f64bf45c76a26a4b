package dev.lanyard.revocation;

import static dev.lanyard.harness.Values.claimsOf;
import static dev.lanyard.harness.Values.form;
import static dev.lanyard.harness.Values.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lanyard.Sessions;
import dev.lanyard.TokenSigner;
import dev.lanyard.error.Reason;
import dev.lanyard.harness.Browser;
import dev.lanyard.harness.Reply;
import dev.lanyard.harness.TestApp;
import dev.lanyard.harness.TestClock;
import dev.lanyard.harness.TestKey;
import dev.lanyard.harness.TestProvider;
import dev.lanyard.harness.TwoInstances;
import dev.lanyard.store.SharedStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** However much anybody logs out, it ends only their own sessions, and nothing is forgotten. */
class RevocationQuotaTests {

    private final TestClock clock = new TestClock();

    @AutoClose
    private final TestProvider idp = new TestProvider(clock);

    @AutoClose
    private final TwoInstances apps = new TwoInstances(
            clock,
            () -> TestApp.on(clock)
                    .loginAt(idp)
                    .properties(
                            "lanyard.revocation.max-entries",
                            "200",
                            "lanyard.revocation.max-per-user",
                            "12",
                            "lanyard.signer.secret",
                            "s".repeat(32),
                            "lanyard.signer.kinds.access.lifetime",
                            "10m",
                            "lanyard.signer.kinds.refresh.lifetime",
                            "1d"));

    RevocationQuotaTests() {
        idp.lifetime = 3600;
    }

    private Browser login(String user) {
        idp.user = user;
        return apps.first.login();
    }

    private Browser loggedOut(String user, TestApp at) {
        Browser browser = login(user);
        browser.copy().post(at.url + "/.oauthLogout").hasStatus(200);
        return browser;
    }

    private Reply me(Browser browser) {
        apps.sync();
        return browser.get(apps.second.url + "/me");
    }

    private int entries() {
        apps.sync();
        return apps.first.bean(SharedStore.class).revocations().size();
    }

    @Test
    void aLogoutLeavesTwoLastingEntries() {
        idp.edit = tokens -> tokens.put("access_token", idp.token());
        apps.first.login().post(apps.first.url + "/.oauthLogout");
        // One more is the user's share, which lapses sooner the larger it is.
        assertThat(apps.sync())
                .filteredOn(entry -> entry.expiresAt()
                        >= clock.millis() + Duration.ofDays(30).toMillis())
                .hasSize(2);
    }

    @Test
    void pastTheirShareOnAnyInstanceAUserEndsOnlyTheirOwnSessions() {
        Browser victim = login("vic");
        Browser own = login("busy");
        List<Browser> ended = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            ended.add(loggedOut("busy", i % 2 == 0 ? apps.first : apps.second));
            me(own).hasStatus(i < 4 ? 200 : 401);
        }
        assertThat(entries()).isEqualTo(12 + 2);
        Browser later = login("busy");
        ended.forEach(browser -> browser.copy().post(apps.first.url + "/.oauthLogout"));
        ended.forEach(browser -> me(browser).isProblem(401, "token_revoked"));
        me(later).isUser("busy");
        me(victim).isUser("vic");

        clock.advance(Duration.ofDays(8));
        me(loggedOut("busy", apps.first)).isProblem(401, "token_revoked");
        me(later).isUser("busy");
    }

    @Test
    void aFullListEndsNobodyElsesSession() {
        Browser victim = login("vic");
        String service = idp.token("sub", "billing");
        List<Browser> ended = IntStream.range(0, 100)
                .mapToObj(i -> loggedOut("user " + i, apps.first))
                .toList();
        assertThat(entries()).isEqualTo(200 + 50);
        ended.forEach(browser -> me(browser).isProblem(401, "token_revoked"));
        me(victim).isUser("vic");
        apps.second.as(service).isUser("billing");
    }

    @Test
    void logoutTokensCountAgainstTheirUser() {
        Browser victim = login("vic");
        for (int i = 0; i < 30; i++) {
            Browser browser = login("busy");
            String token = idp.token(
                    "aud",
                    "web",
                    "sid",
                    claimsOf(idp.issued("id_token")).get("sid"),
                    "events",
                    map("http://schemas.openid.net/event/backchannel-logout", map()));
            new Browser()
                    .send(
                            "POST",
                            apps.first.url + "/.oauthBackchannelLogout",
                            form("logout_token", token),
                            "Content-Type",
                            "application/x-www-form-urlencoded")
                    .hasStatus(200);
            me(browser).isProblem(401, "token_revoked");
        }
        assertThat(entries()).isEqualTo(12 + 2);
        me(victim).isUser("vic");
    }

    @Test
    void logoutTokensWithoutAUserNeitherFillTheListNorStopWorking() {
        Browser bystander = login("vic");
        Browser victim = login("vic");
        Object sid = claimsOf(idp.issued("id_token")).get("sid");
        IntStream.range(0, 120).forEach(i -> endSid("flood " + i));

        endSid(sid);
        me(victim).isProblem(401, "token_revoked");

        idp.lifetime = 3 * 3600;
        clock.advance(Duration.ofMinutes(62));
        loggedOut("vic", apps.first);
        me(bystander).isUser("vic");
        assertThat(apps.first.bean(SharedStore.class).revocations().snapshot())
                .filteredOn(entry -> entry.expiresAt() > clock.millis())
                .hasSizeBetween(25, 31);
    }

    private void endSid(Object sid) {
        String token = idp.token(
                "aud",
                "web",
                "sub",
                null,
                "sid",
                sid,
                "events",
                map("http://schemas.openid.net/event/backchannel-logout", map()));
        new Browser()
                .send(
                        "POST",
                        apps.first.url + "/.oauthBackchannelLogout",
                        form("logout_token", token),
                        "Content-Type",
                        "application/x-www-form-urlencoded")
                .hasStatus(200);
    }

    @Test
    void entriesThatLastForYearsAreNotForgivenInAMonth() {
        Sessions sessions = apps.first.bean(Sessions.class);
        long years = clock.seconds() + Duration.ofDays(3000).toSeconds();
        for (int month = 0; month < 3; month++) {
            IntStream.range(0, 6).forEach(i -> sessions.endToken(idp.token("exp", years)));
            clock.advance(Duration.ofDays(31));
        }

        // Six tokens of two entries each are the share. The rest is the user's cutoff, and the count itself.
        assertThat(apps.first.bean(SharedStore.class).revocations().snapshot())
                .filteredOn(entry -> entry.expiresAt() > clock.millis())
                .hasSize(6 + 2);
    }

    @Test
    void forgedTokensCountAgainstNobodyAndAreBounded() {
        Browser victim = login("vic");
        TestKey forger = TestKey.of("ES256");
        Sessions sessions = apps.first.bean(Sessions.class);
        IntStream.range(0, 12).forEach(i -> sessions.endToken(forger.sign(idp.claims("exp", 4_000_000_000L))));
        assertThat(apps.sync())
                .allMatch(entry -> entry.expiresAt()
                        <= clock.millis() + Duration.ofDays(30).toMillis());
        String undated = idp.token("sub", "cy", "iat", null);
        sessions.endToken(undated);
        apps.first.as(undated).isProblem(401, "token_revoked");
        assertThatThrownBy(() -> sessions.endToken(forger.sign(idp.claims())))
                .isInstanceOf(IllegalStateException.class);
        me(victim).isUser("vic");
        String genuine = idp.token("sub", "bo");
        sessions.endToken(genuine);
        apps.first.as(genuine).isProblem(401, "token_revoked");
    }

    @Test
    void aForgedCopyDoesNotShortenTheEndOfALongLivedToken() {
        Sessions sessions = apps.first.bean(Sessions.class);
        String token = idp.token("exp", 4_000_000_000L);
        sessions.endToken(token.substring(0, token.length() - 8) + "AAAAAAAA");

        sessions.endToken(token);

        clock.advance(Duration.ofDays(31));
        apps.first.as(token).isProblem(401, "token_revoked");
    }

    @Test
    void pastTheirShareAUsersSingleUseTokensWaitUnspent() {
        TokenSigner signer = apps.first.bean(TokenSigner.class);
        IntStream.range(0, 20).forEach(i -> signer.redeem("refresh", signer.sign("refresh", "busy")));
        String waiting = signer.sign("refresh", "busy");
        assertThatThrownBy(() -> signer.redeem("refresh", waiting)).hasMessage(Reason.RATE_LIMITED.message());
        signer.redeem("refresh", signer.sign("refresh", "vic"));
        clock.advance(Duration.ofHours(2));
        assertThat(signer.redeem("refresh", waiting).username()).isEqualTo("busy");
    }

    @Test
    void whatAnotherInstanceIssuesRightAfterEndAllIsGood() {
        TokenSigner signer = apps.second.bean(TokenSigner.class);
        clock.advance(Duration.ofMillis(100));
        String earlier = signer.sign("access", "ada");
        apps.first.bean(Sessions.class).endAll("lanyard", "ada");
        apps.first.bean(Sessions.class).endAll(idp.iss, "ada");
        clock.advance(Duration.ofMillis(1));
        String later = signer.sign("access", "ada");
        me(apps.second.login()).isUser("ada");
        apps.second.as(earlier).isProblem(401, "token_revoked");
        apps.second.as(later).isUser("ada");
    }
}
