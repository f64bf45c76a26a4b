package dev.lanyard.test.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.anonymous;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.jwt;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.oidcLogin;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.content;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.jsonPath;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.status;

import dev.lanyard.harness.Browser;
import dev.lanyard.test.TestUser;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.web.servlet.MockMvc;

/** A test suite that was written before Lanyard was added. */
@DirtiesContext
@AutoConfigureMockMvc
@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {"server.address=127.0.0.1", "lanyard.test.user=sam", "lanyard.test.roles=clerk"})
class SuiteUserTests {

    @Autowired
    private MockMvc mvc;

    @LocalServerPort
    private int port;

    @Test
    void directCallsMockRequestsAndRealOnesAreSignedIn() throws Exception {
        assertThat(SecurityContextHolder.getContext().getAuthentication().getName())
                .isEqualTo("sam");
        mvc.perform(get("/me"))
                .andExpectAll(
                        jsonPath("username").value("sam"), jsonPath("roles[0]").value("clerk"));
        mvc.perform(get("/open")).andExpect(content().string("nobody"));
        new Browser().get("http://127.0.0.1:" + port + "/me").isUser("sam");
    }

    @Test
    void aRequestFromAnotherMachineIsNot() throws Exception {
        mvc.perform(get("/me").remoteAddress("192.0.2.7")).andExpect(status().isUnauthorized());
    }

    @Test
    void aRequestsOwnUserComesFirst() throws Exception {
        mvc.perform(get("/me").with(anonymous())).andExpect(status().isUnauthorized());
        mvc.perform(get("/me").with(TestUser.named("bo")))
                .andExpect(jsonPath("username").value("bo"));
        mvc.perform(get("/me").header("Authorization", "Bearer bad")).andExpect(status().isUnauthorized());
    }

    @Test
    @WithMockUser("cy")
    void soDoesATestsOwn() throws Exception {
        mvc.perform(get("/me")).andExpect(jsonPath("username").value("cy"));
    }

    @Test
    void theClaimsOfSpringsTestUsersReachAuthInfo() throws Exception {
        mvc.perform(get("/me")
                        .with(jwt().jwt(token ->
                                token.subject("di").claim("dept", "toys").issuedAt(Instant.ofEpochSecond(5)))))
                .andExpectAll(
                        jsonPath("username").value("di"),
                        jsonPath("claims.dept").value("toys"),
                        jsonPath("claims.iat").value(5),
                        jsonPath("scope").value("read"));
        mvc.perform(get("/me")
                        .with(oidcLogin().idToken(token -> token.subject("ed").claim("dept", "books"))))
                .andExpectAll(
                        jsonPath("username").value("ed"),
                        jsonPath("claims.dept").value("books"));
    }
}
