package dev.lanyard.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ConditionTimeoutException;
import org.openqa.selenium.By;
import org.openqa.selenium.Cookie;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A headless browser with a new profile, which resolves no name but localhost. */
final class Chromium implements AutoCloseable {
    private final Program chromedriver;
    private final RemoteWebDriver driver;

    Chromium(String... arguments) throws IOException {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Program.onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--no-proxy-server",
                        "--hide-scrollbars",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
        options.addArguments(arguments);
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        // The password manager would send what is typed to a leak check.
        options.setExperimentalOption(
                "prefs", Map.of("credentials_enable_service", false, "profile.password_manager_leak_detection", false));
        options.setAcceptInsecureCerts(true);
        options.setScriptTimeout(Duration.ofSeconds(90));
        options.setCapability(ChromeOptions.LOGGING_PREFS, Map.of(LogType.BROWSER, "ALL"));
        int port = Program.freePort();
        chromedriver = new Program(
                port,
                Map.of("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", "DBUS_SESSION_BUS_ADDRESS", "disabled:"),
                Program.onPath("chromedriver"),
                "--port=" + port);
        driver = new RemoteWebDriver(URI.create("http://127.0.0.1:" + port).toURL(), options, false);
    }

    void open(String url) {
        driver.get(url);
    }

    String url() {
        return driver.getCurrentUrl();
    }

    WebElement find(String selector) {
        try {
            return waiting().until(() -> driver.findElement(By.cssSelector(selector)), WebElement::isDisplayed);
        } catch (ConditionTimeoutException e) {
            throw new AssertionError("No " + selector + " at " + url() + ": " + evaluate("document.body.innerText"), e);
        }
    }

    void click(String selector) {
        find(selector).click();
    }

    void type(String selector, String text) {
        find(selector).sendKeys(text);
    }

    void awaitText(String... texts) {
        waiting()
                .untilAsserted(
                        () -> assertThat(driver.findElement(By.tagName("body")).getText())
                                .as(url())
                                .contains(texts));
    }

    /** Opens the dashboard, and fills in the provider's form on the way. */
    void logIn(String base, String username, String password) {
        open(base + "/dashboard");
        submitLogin(username, password);
        awaitText("New post");
        assertThat(url()).isEqualTo(base + "/dashboard");
    }

    /** Opens the dashboard, and clicks a user of the development provider on the way. */
    void logInAs(String base, String username) {
        open(base + "/dashboard");
        choose(username);
        awaitText("New post");
    }

    void choose(String username) {
        click(".person[value=" + username + "]");
    }

    /** Presses keys wherever the focus is. */
    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    void submitLogin(String username, String password) {
        type("[name=username]", username);
        assertThat(URI.create(url())).hasHost("127.0.0.1");
        type("[name=password]", password);
        click("form [type=submit]");
    }

    void publish(String title, String text) {
        type("#write [name=title]", title);
        type("#write [name=body]", text);
        click("#write button");
        awaitText("Hello, ", title);
    }

    /** The JSON answers to parallel requests from the current page. */
    List<JsonNode> fetch(String path, int count) {
        String answers = (String) driver.executeScript("""
                const one = (_, i) => fetch(`${arguments[0]}?n=${i}`, {cache: 'no-store'}).then(answer => answer.json());
                return Promise.all(Array.from({length: arguments[1]}, one)).then(JSON.stringify);
                """, path, count);
        return JsonMapper.shared().readTree(answers).valueStream().toList();
    }

    /** The user, or the problem document. */
    JsonNode me() {
        return fetch("api/me", 1).get(0);
    }

    Object evaluate(String expression) {
        return driver.executeScript("return " + expression);
    }

    Set<Cookie> cookies() {
        return driver.manage().getCookies();
    }

    Map<String, String> cookieValues() {
        return cookies().stream().collect(Collectors.toMap(Cookie::getName, Cookie::getValue));
    }

    /** What the console has said about Content-Security-Policy since the last call. */
    List<String> policyViolations() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> message.matches("(?s).*Content.Security.Policy.*"))
                .toList();
    }

    /** Checks that the page fits a phone and a desktop, and saves a picture of each. */
    void checkLayout(String name) throws IOException {
        assertThat(evaluate("document.compatMode")).as(name).isEqualTo("CSS1Compat");
        for (int width : new int[] {360, 960}) {
            driver.manage().window().setSize(new Dimension(width, 900));
            waiting().until(() -> evaluate("innerWidth"), inner -> inner.equals((long) width));
            assertThat(evaluate("document.documentElement.scrollWidth"))
                    .as(name)
                    .isEqualTo((long) width);
            Files.write(Program.OUTPUT.resolve(name + "-" + width + ".png"), driver.getScreenshotAs(OutputType.BYTES));
        }
    }

    // Pages come and go while a login forwards.
    private static ConditionFactory waiting() {
        return Program.eventually().ignoreExceptionsInstanceOf(WebDriverException.class);
    }

    @Override
    public void close() {
        try (chromedriver) {
            driver.quit();
        }
    }
}
