package dev.lanyard.refusal;

import dev.lanyard.AuthInfo;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authorization.AuthorityAuthorizationDecision;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.ExpressionAuthorizationDecision;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.util.StringUtils;

/** Reads from a denial which scopes the rule names. */
final class NeededScopes {

    // The characters of RFC 6749's scope, less the quote that ends a string in an expression.
    private static final Pattern AUTHORITY = Pattern.compile("(?:^|['\"])SCOPE_([!#-&(-\\[\\]-~]+)(?=['\"]|$)");
    private static final Pattern SCOPE_CALL = Pattern.compile("has(?:Any|All)?Scopes?\\(([^)]*)\\)");

    private NeededScopes() {}

    /** Empty unless the caller lacks one of them. */
    static List<String> of(AuthorizationResult denial, @Nullable AuthInfo caller) {
        Stream<String> texts = Stream.empty();
        if (denial instanceof AuthorityAuthorizationDecision decision) {
            texts = AuthorityUtils.authorityListToSet(decision.getAuthorities()).stream()
                    .sorted();
        } else if (denial instanceof ExpressionAuthorizationDecision decision) {
            texts = Stream.of(SCOPE_CALL
                    .matcher(decision.getExpression().getExpressionString())
                    .replaceAll(call -> Matcher.quoteReplacement(call.group(1).replaceAll("'([^']*)'", "'SCOPE_$1'"))));
        }
        List<String> named = texts.flatMap(text -> AUTHORITY.matcher(text).results())
                .map(match -> match.group(1))
                .distinct()
                .toList();
        List<String> held = List.of(StringUtils.tokenizeToStringArray(caller == null ? null : caller.scope(), " "));
        return held.containsAll(named) ? List.of() : named;
    }
}
