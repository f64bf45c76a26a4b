package dev.lanyard.devtools.console;

import dev.lanyard.devtools.provider.DevProvider;
import dev.lanyard.devtools.web.Html;
import dev.lanyard.discovery.KeySource;
import dev.lanyard.issuer.Issuer;
import dev.lanyard.issuer.LoginClient;
import dev.lanyard.issuer.TokenRules;
import dev.lanyard.login.LoginProperties;
import dev.lanyard.origin.BaseUrls;
import dev.lanyard.provider.ProviderFault;
import dev.lanyard.servlet.ServletPath;
import dev.lanyard.settings.IssuerCatalog;
import dev.lanyard.support.LogText;
import dev.lanyard.support.Urls;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.BeanFactory;

/** Each issuer's state, and the URLs to register with it. */
record IssuersPage(BeanFactory beans, @Nullable DevProvider provider, Times times) implements ConsolePage {

    private static final int MOST = 50;

    @Override
    public String name() {
        return "issuers";
    }

    @Override
    public String title() {
        return "Issuers";
    }

    @Override
    public Html badge() {
        return Parts.count(
                "bad",
                issuers().stream()
                        .filter(issuer -> issuer.state().fault() != null)
                        .count());
    }

    private List<Issuer> issuers() {
        IssuerCatalog catalog = beans.getBean(IssuerCatalog.class);
        return Stream.concat(catalog.all().stream(), catalog.primary().lookedUp())
                .toList();
    }

    @Override
    public Html render(Visit visit) {
        List<Issuer> all = issuers();
        String asked = visit.posted("fetch");
        if (!asked.isEmpty()) {
            all.stream().filter(issuer -> issuer.fingerprint().equals(asked)).forEach(IssuersPage::fetch);
            return visit.redirect(name());
        }
        String trouble = beans.getBean(IssuerCatalog.class).primary().trouble();
        return Html.of(
                "{}{}{}{}",
                Parts.heading(title(), "Whose tokens are trusted, and what to register with them."),
                trouble == null
                        ? null
                        : Html.of(
                                "<p class=\"verdict bad\"><b>The issuers file is not in force as it is now.</b> {}</p>",
                                trouble),
                all.isEmpty()
                        ? Parts.empty("No issuer is set", "Set OAUTH_URLS to your provider's issuer URL.")
                        : all.stream()
                                .sorted(Comparator.comparing(
                                        issuer -> issuer.state().fault() == null))
                                .limit(MOST)
                                .map(issuer -> card(issuer, visit)),
                all.size() > MOST ? Html.of("<p class=\"note\">And {} more.</p>", all.size() - MOST) : null);
    }

    private static void fetch(Issuer issuer) {
        try {
            issuer.metadata();
        } catch (ProviderFault fault) {
            LoggerFactory.getLogger(Console.class)
                    .debug("The issuer's state now has this fault: {}", LogText.of(fault.getMessage()));
        }
    }

    private Html card(Issuer issuer, Visit visit) {
        KeySource.State state = issuer.state();
        TokenRules rules = issuer.rules();
        LoginClient login = issuer.login();
        boolean development = provider != null && provider.issuer().equals(issuer.iss());
        boolean fetches = issuer.type().isRemote() && (state.keys() == 0 || state.fault() != null);
        return Html.of(
                """
                <article class="card"><div class="line"><h2>{}<code>{}</code></h2>{}</div>
                <dl>{}{}{}{}{}{}{}</dl>{}</article>
                """,
                status(state),
                Urls.withoutSecrets(issuer.iss()),
                fetches
                        ? visit.form(
                                name(),
                                Html.of(
                                        "<button name=\"fetch\" value=\"{}\">Fetch its keys</button>",
                                        issuer.fingerprint()))
                        : null,
                Parts.fact(
                        "Type",
                        development
                                ? "Lanyard's development provider, which runs because no issuer is set"
                                : issuer.type()),
                Parts.fact(
                        "Keys",
                        state.keys()
                                + (state.fetchedAt() == null
                                        ? ""
                                        : ", fetched at "
                                                + times.of(state.fetchedAt().toEpochMilli()))),
                Parts.fact("Fault", state.fault()),
                Parts.fact("Audiences", Parts.tags(rules.audiences(), "any")),
                Parts.fact("Client ids", Parts.tags(rules.clientIds(), "any")),
                Parts.fact("Roles from", Parts.tags(rules.rolesClaims(), "no claim")),
                Parts.fact("Login client", login == null ? null : Parts.code(login.clientId())),
                login == null ? null : urls(issuer, development, visit.request()));
    }

    private static Html status(KeySource.State state) {
        if (state.fault() != null) {
            return state.keys() > 0 ? Html.tag("warn", "degraded") : Html.tag("bad", "unavailable");
        }
        return state.keys() > 0 ? Html.tag("good", "up") : Html.tag("idle", "no keys yet");
    }

    private Html urls(Issuer issuer, boolean development, HttpServletRequest request) {
        LoginProperties routes = beans.getBean(LoginProperties.class);
        BaseUrls urls = beans.getBean(BaseUrls.class);
        String base = urls.base(request);
        String servletPath = beans.getBean(ServletPath.class).prefix();
        return Html.of(
                "<h3>{}</h3><dl class=\"urls\">{}{}{}</dl>",
                development
                        ? "When you move to a real provider, register these there"
                        : "Register these with the provider",
                url("Redirect URI", routes.redirectUriOf(issuer, base, servletPath)),
                url("Post-logout redirect URI", urls.home(request)),
                url("Back-channel logout URI", base + servletPath + routes.backchannelLogoutPath()));
    }

    private static Html url(String label, String url) {
        return Parts.fact(label, Parts.copyable(label, url));
    }
}
