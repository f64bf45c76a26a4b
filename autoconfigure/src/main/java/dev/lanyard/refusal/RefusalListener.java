package dev.lanyard.refusal;

import dev.lanyard.error.Refusal;
import jakarta.servlet.http.HttpServletRequest;

/** A bean that hears why credentials did not get a caller in. */
@FunctionalInterface
public interface RefusalListener {

    /** The outcome is "Refused", "Sent to log in" or "Treated as anonymous". */
    void refused(String outcome, Refusal refusal, HttpServletRequest request);
}
