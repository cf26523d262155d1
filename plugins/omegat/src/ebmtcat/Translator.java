package ebmtcat;

import javax.swing.SwingUtilities;

import org.omegat.core.machinetranslators.BaseTranslate;
import org.omegat.util.Language;
import org.omegat.util.Preferences;

/** The entry in OmegaT's list of machine translation engines. */
public final class Translator extends BaseTranslate {
    private static final String PREFERENCE = "allow_ebmt_cat";

    // Runs after OmegaT has read its preferences and before BaseTranslate looks at this one. Installing the plugin
    // switches it on; a translator who switches it off keeps that choice.
    static {
        if (!Preferences.existsPreference(PREFERENCE)) {
            Preferences.setPreference(PREFERENCE, Boolean.TRUE);
        }
    }

    public Translator() {
        Plugin.INSTANCE.attach(this);
    }

    @Override
    public String getName() {
        return "ebmt-cat";
    }

    @Override
    protected String getPreferenceName() {
        return PREFERENCE;
    }

    @Override
    protected String translate(Language source, Language target, String text) {
        return SwingUtilities.isEventDispatchThread() ? null : Plugin.INSTANCE.propose(text);
    }

    /**
     * With "Automatically Fetch Translations" off, OmegaT asks only this. That setting guards text against online
     * engines, and a translator should not have to give it up for a local one. Nothing is cached: every confirmed
     * segment can change the answer.
     */
    @Override
    public String getCachedTranslation(Language source, Language target, String text) {
        return translate(source, target, text);
    }
}
