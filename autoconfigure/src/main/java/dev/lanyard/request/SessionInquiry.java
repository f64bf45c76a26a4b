package dev.lanyard.request;

import dev.lanyard.AuthInfo;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A request that only asks about its session. A page that polls must not keep an idle session alive. */
public final class SessionInquiry {

    private static final String ATTRIBUTE = SessionInquiry.class.getName();

    private @Nullable Long endsAt;

    private SessionInquiry() {}

    public static SessionInquiry start(HttpServletRequest request) {
        SessionInquiry inquiry = new SessionInquiry();
        request.setAttribute(ATTRIBUTE, inquiry);
        return inquiry;
    }

    public static @Nullable SessionInquiry of(HttpServletRequest request) {
        return (SessionInquiry) request.getAttribute(ATTRIBUTE);
    }

    public void answer(long millis) {
        endsAt = millis;
    }

    /** When the user's session or token ends, unless it is used; null if only the provider knows. */
    public @Nullable Instant endsAt(AuthInfo user) {
        if (endsAt == null) {
            return user.getExpiresAt();
        }
        return endsAt == Long.MAX_VALUE ? null : Instant.ofEpochMilli(endsAt);
    }
}
