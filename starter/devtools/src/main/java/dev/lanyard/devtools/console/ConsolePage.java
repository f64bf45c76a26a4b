package dev.lanyard.devtools.console;

import dev.lanyard.devtools.web.Html;

/** One tab of the console. */
interface ConsolePage {

    /** Its path below the console's. */
    String name();

    String title();

    /** What stands beside its title in the navigation. */
    default Html badge() {
        return Html.NONE;
    }

    /** Acts on a form, if one was posted, and gives the page's content. */
    Html render(Visit visit);
}
